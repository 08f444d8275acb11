"""Reading sentence pairs once, into vocabularies and shards.

A word's id is its rank, which is known only at the end. So each block of text is first stored with
provisional ids, and then the blocks are cut into shards.
"""

import logging
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trainer.corpus.census import Census
from trainer.corpus.cutting import cut
from trainer.running.counting import Counting
from trainer.running.executor import Executor
from trainer.running.shards import Shard, Shards
from wordalign.arrays import Array, Floats, Ids, Offsets, starts_of
from wordalign.batches.blocks import LARGE, Block, blocks
from wordalign.batches.numbering import numbered
from wordalign.batches.respacing import segment_all
from wordalign.batches.sentences import Sentences, Side, join_spelled_out
from wordalign.batches.token_table import Tokens
from wordalign.errors import WordalignError
from wordalign.models.file.contents import TrainedModel
from wordalign.text.detection import choose_splitting
from wordalign.text.pairs import Tally, checked
from wordalign.text.rules import LATEST, Rules
from wordalign.text.spelled_out import may_be_spelled_out
from wordalign.text.tokenizer import Splitting, Text
from wordalign.text.vocabulary import Vocabulary

logger = logging.getLogger(__package__)  # The name that callers filter by.

# How a side is split, and for AUTO the words to split it like.
_Splitter = tuple[Splitting, Container[str]]


@dataclass(frozen=True)
class EncodedCorpus:
    shards: Shards
    source: Vocabulary
    target: Vocabulary
    source_frequency: Floats
    target_frequency: Floats
    splitting: tuple[Splitting, Splitting]
    counts: dict[str, int]
    counting: Counting

    def shapes(self) -> tuple[Ids, Offsets]:
        """Each (source length, target length) that occurs, and how many pairs have it."""
        pairs: Counter[int] = Counter()
        for f, e in self.shards:
            pairs.update((f.lengths << 32 | e.lengths).tolist())
        keys, counts = np.array(sorted(pairs.items())).T
        return np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32), counts.copy()

    def __getstate__(self) -> dict[str, Any]:
        """An E-step goes to other machines with the vocabularies, and finds its shards there."""
        return vars(self) | {"shards": None, "counting": None}


def encode(
    pairs: Iterable[tuple[Text, Text]],
    tokenize: str,
    keep_case: bool,
    max_tokens: int,
    threads: int,
    *,
    executor: Executor | None = None,
    base: TrainedModel | None = None,
    rules: Rules = LATEST,
) -> EncodedCorpus:
    """The text is split as that of `base` was, and its words keep their ids."""
    executor = executor or Executor(threads)
    sieve = _Sieve(pairs, max_tokens)
    pairs, splitting = choose_splitting(checked(pairs), tokenize)
    splitters: list[_Splitter] = [(how, ()) for how in splitting]
    if base:
        splitters = list(map(_like, splitting, base.splitting, (base.source, base.target)))
        splitting, rules = base.splitting, base.rules

    source, target, provisional = Census(), Census(), Shards(executor.store())
    for read in executor.map(partial(_read, splitters, rules, max_tokens), blocks(pairs, LARGE)):
        sieve.add(read.is_empty, read.is_long)
        f, e = read.sides
        if len(f.sentences.tokens):
            f_ids, e_ids = source.add(f.tokens, f.counts), target.add(e.tokens, e.counts)
            provisional.append(Shard(Side(f.sentences, f_ids), Side(e.sentences, e_ids)))
    sieve.report()

    f_words = source.finish(keep_case, rules, base.source.words if base else ())
    e_words = target.finish(keep_case, rules, base.target.words if base else ())
    shards = Shards(executor.store())
    for shard in cut(provisional, (f_words.ids, e_words.ids)):
        shards.append(shard)
    provisional.store.close()
    if on_disk := shards.store.bytes_on_disk:
        logger.info("%s MB of the encoded corpus is streamed from disk.", f"{on_disk / 1e6:,.1f}")

    counts = {
        "pairs": shards.pairs,
        "skipped_pairs": sieve.total - shards.pairs,
        "source_tokens": source.tokens,
        "target_tokens": target.tokens,
    }
    vocabularies = f_words.vocabulary, e_words.vocabulary
    frequencies = f_words.frequency, e_words.frequency
    return EncodedCorpus(shards, *vocabularies, *frequencies, splitting, counts, Counting(executor))


def _like(found: Splitting, trained: Splitting, known: Vocabulary) -> _Splitter:
    is_raw_for_tokenised = found is Splitting.UNICODE and trained is Splitting.SPACE
    return (Splitting.AUTO, known) if is_raw_for_tokenised else (trained, ())


class _ReadSide(NamedTuple):
    """One side of a block's usable pairs."""

    sentences: Sentences
    tokens: Tokens  # the distinct ones
    counts: Offsets  # [distinct token]


class _Read(NamedTuple):
    sides: tuple[_ReadSide, _ReadSide]
    is_empty: Array  # [pair]
    is_long: Array  # [pair]


def _read(splitters: list[_Splitter], rules: Rules, max_tokens: int, block: Block) -> _Read:
    (f, f_tokens), (e, e_tokens) = map(partial(_number, rules), splitters, block)
    is_empty = np.minimum(f.lengths, e.lengths) == 0
    is_long = (np.maximum(f.lengths, e.lengths) > max_tokens) & ~is_empty
    unusable = is_empty | is_long
    sides = _read_side(f, f_tokens, unusable), _read_side(e, e_tokens, unusable)
    return _Read(sides, is_empty, is_long)


def _number(rules: Rules, splitter: _Splitter, texts: Sequence[Text]) -> tuple[Sentences, Tokens]:
    found = numbered(segment_all(texts, *splitter, rules))
    sentences, tokens = Sentences(found.tokens, found.starts), found.encoded()
    if may_be_spelled_out(tokens.lines()) and (
        joined := join_spelled_out(sentences, found.strings(), rules)
    ):
        return joined.sentences, Tokens.of(joined.words)
    return sentences, tokens


def _read_side(sentences: Sentences, tokens: Tokens, unusable: Array) -> _ReadSide:
    if unusable.any():
        lengths = sentences.lengths[~unusable]
        sentences = Sentences(sentences.emptied(unusable).tokens, starts_of(lengths))
    return _ReadSide(sentences, tokens, np.bincount(sentences.tokens, minlength=tokens.size))


class _Sieve:
    """Keeps count of the pairs that cannot be trained on."""

    def __init__(self, pairs: Iterable[tuple[Text, Text]], max_tokens: int) -> None:
        self._empty, self._overlong = Tally(pairs), Tally(pairs)
        self._max_tokens = max_tokens
        self.total = 0

    def add(self, is_empty: Array, is_long: Array) -> None:
        for tally, faulty in (self._empty, is_empty), (self._overlong, is_long):
            for pair in np.flatnonzero(faulty).tolist():
                tally.add(self.total + pair + 1)
        self.total += len(is_empty)

    def report(self) -> None:
        tallies = {
            "with an empty side": self._empty,
            f"with over {self._max_tokens:,} tokens a side": self._overlong,
        }
        skipped = "; ".join(tally.describe(why) for why, tally in tallies.items() if tally.count)
        if self.total == self._empty.count + self._overlong.count:
            found = f"only {skipped}" if skipped else "nothing"
            raise WordalignError(f"There is no usable pair to train on: the corpus has {found}.")
        if skipped:
            logger.warning("Left out of training: %s.", skipped)
