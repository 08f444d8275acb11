"""Turning sentence pairs into vocabularies and shards of token ids."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wordalign.arrays import Array, Floats, Ids, Offsets, starts_of
from wordalign.errors import WordalignError
from wordalign.models.batch import BATCH_CELLS
from wordalign.models.sentences import Sentences, Side, number_tokens
from wordalign.notices import Tally
from wordalign.pairs import checked
from wordalign.parallel import blocks_of, ordered_map
from wordalign.text.detection import choose_splitting
from wordalign.text.tokenizer import Splitting, Text, segment
from wordalign.text.vocabulary import Numbering, Vocabulary, normalize

logger = logging.getLogger(__name__)

_BLOCK_PAIRS = 10_000
# A corpus is cut into this many shards if it can be, so that many threads have work. The cut
# never depends on the number of threads, so neither does the order of any sum.
_SHARDS = 16
_LEAST_SHARD_CELLS = 1 << 16


class Shard(NamedTuple):
    source: Side
    target: Side

    @property
    def cells(self) -> int:
        return int(self.source.lengths @ self.target.lengths)


@dataclass(frozen=True)
class Corpus:
    shards: list[Shard]
    source: Vocabulary
    target: Vocabulary
    source_frequency: Floats
    target_frequency: Floats
    splitting: tuple[Splitting, Splitting]
    counts: dict[str, int]

    def shapes(self) -> tuple[Ids, Offsets]:
        """Each (source length, target length) that occurs, and how many pairs have it."""
        keys = np.concatenate([f.lengths << 32 | e.lengths for f, e in self.shards])
        distinct, counts = np.unique(keys, return_counts=True)
        return np.column_stack(np.divmod(distinct, 1 << 32)).astype(np.int32), counts


class _Encoder:
    """Collects the sentences of one language."""

    def __init__(self, keep_case: bool) -> None:
        self._keep_case = keep_case
        self._numbering = Numbering()
        self._tokens: list[Ids] = []
        self._lengths: list[Offsets] = []

    def add(self, sentences: Sentences, tokens: list[str], usable: Array) -> None:
        numbers = np.fromiter(self._numbering.numbers(tokens), np.int32, len(tokens))
        self._tokens.append(numbers.take(sentences.emptied(~usable).tokens))
        self._lengths.append(sentences.lengths[usable])

    def finish(self) -> tuple[Sentences, Vocabulary, Floats]:
        """Merge the tokens that are one word, and number the words by frequency."""
        words = Numbering()
        normalized = (normalize(token, self._keep_case) for token in self._numbering)
        word_of = np.fromiter(words.numbers(normalized), np.int32)
        seen = sum(np.bincount(block, minlength=len(word_of)) for block in self._tokens)
        frequency = np.bincount(word_of, seen)
        # Ties go by spelling, so that a pair that was left out cannot affect the order.
        names, counts = list(words), (-frequency).tolist()
        order = sorted(
            np.flatnonzero(frequency).tolist(), key=lambda word: (counts[word], names[word])
        )
        rank = np.zeros(len(names), np.int32)
        rank[order] = np.arange(len(order))
        id_of = rank[word_of]
        tokens = np.concatenate([id_of.take(block) for block in self._tokens])
        self._tokens.clear()
        return (
            Sentences(tokens, starts_of(np.concatenate(self._lengths))),
            Vocabulary([names[word] for word in order], self._keep_case),
            frequency[order].astype(np.float32),
        )


def encode(
    pairs: Iterable[tuple[Text, Text]],
    tokenize: str,
    keep_case: bool,
    max_tokens: int,
    threads: int,
) -> Corpus:
    empty, overlong = Tally(pairs), Tally(pairs)
    pairs, splitting = choose_splitting(checked(pairs), tokenize)

    def number(block: list[tuple[Text, Text]]) -> list[tuple[Sentences, list[str]]]:
        sides = zip(zip(*block, strict=True), splitting, strict=True)
        return [number_tokens(segment(texts, how)) for texts, how in sides]

    source, target = _Encoder(keep_case), _Encoder(keep_case)
    total = 0
    for (f, f_tokens), (e, e_tokens) in ordered_map(
        number, blocks_of(pairs, _BLOCK_PAIRS), threads
    ):
        is_empty = np.minimum(f.lengths, e.lengths) == 0
        is_long = (np.maximum(f.lengths, e.lengths) > max_tokens) & ~is_empty
        for tally, faulty in (empty, is_empty), (overlong, is_long):
            for pair in np.flatnonzero(faulty).tolist():
                tally.add(total + pair + 1)
        source.add(f, f_tokens, ~(is_empty | is_long))
        target.add(e, e_tokens, ~(is_empty | is_long))
        total += len(is_empty)

    reasons = {"with an empty side": empty, f"with over {max_tokens:,} tokens a side": overlong}
    skipped = "; ".join(tally.describe(reason) for reason, tally in reasons.items() if tally.count)
    used = total - empty.count - overlong.count
    if not used:
        found = f"only {skipped}" if skipped else "nothing"
        raise WordalignError(f"There is no usable pair to train on: the corpus has {found}.")
    if skipped:
        logger.warning("Left out of training: %s.", skipped)

    f, f_vocabulary, f_frequency = source.finish()
    e, e_vocabulary, e_frequency = target.finish()
    shards = [
        Shard(Side(*f.part(first, end)), Side(*e.part(first, end)))
        for first, end in pairwise(_cuts(starts_of(f.lengths * e.lengths)))
    ]
    counts = {
        "pairs": used,
        "skipped_pairs": total - used,
        "source_tokens": len(f.tokens),
        "target_tokens": len(e.tokens),
    }
    return Corpus(shards, f_vocabulary, e_vocabulary, f_frequency, e_frequency, splitting, counts)


def _cuts(cell_starts: Offsets) -> list[int]:
    cells = int(cell_starts[-1])
    shards = max(-(-cells // BATCH_CELLS), min(_SHARDS, cells // _LEAST_SHARD_CELLS))
    return sorted(set(cell_starts.searchsorted(np.linspace(0, cells, shards + 1)).tolist()))
