"""From a block of text pairs to their alignments."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat

import numpy as np

from wordalign.alignment import Alignment, Sentence
from wordalign.arrays import starts_of
from wordalign.links.decoding import Decoding, decode
from wordalign.models.batch import BATCH_CELLS, Batch
from wordalign.models.file import TrainedModel
from wordalign.models.sentences import Sentences, Side, number_tokens
from wordalign.text.tokenizer import Splitting, Text, segment
from wordalign.text.vocabulary import Vocabulary

# A block ends at whichever comes first. A token of a list counts as one character.
_BLOCK_PAIRS = 6000
_BLOCK_CHARACTERS = 1 << 20


def blocks(pairs: Iterable[tuple[Text, Text]]) -> Iterator[list[tuple[Text, Text]]]:
    block, size = [], 0
    for pair in pairs:
        block.append(pair)
        size += len(pair[0]) + len(pair[1])
        if len(block) == _BLOCK_PAIRS or size > _BLOCK_CHARACTERS:
            yield block
            block, size = [], 0
    if block:
        yield block


@dataclass(frozen=True)
class Job:
    trained: TrainedModel
    decoding: Decoding
    splitting: tuple[Splitting, Splitting]  # AUTO follows the model.
    max_tokens: int
    matrix: bool

    def align(self, pairs: Sequence[tuple[Text, Text]]) -> list[Alignment]:
        source_texts, target_texts = zip(*pairs, strict=True)
        sources, f, f_tokens = self._split(source_texts, 0, self.trained.source)
        targets, e, e_tokens = self._split(target_texts, 1, self.trained.target)

        errors = {}
        overlong = np.maximum(f.lengths, e.lengths) > self.max_tokens
        for pair in overlong.nonzero()[0].tolist():
            errors[pair] = (
                f"The pair has {f.lengths[pair]:,} and {e.lengths[pair]:,} tokens, and the limit"
                f" is {self.max_tokens:,} a side. Split it into sentences."
            )
            sources[pair] = targets[pair] = "", ""
        if errors:
            f, e = f.emptied(overlong), e.emptied(overlong)

        alignments: list[Alignment] = []
        for first, end in pairwise(_cuts(f, e)):
            source = _side(f, f_tokens, first, end, self.trained.source)
            target = _side(e, e_tokens, first, end, self.trained.target)
            alignments += self._decode(
                Batch(source, target), sources[first:end], targets[first:end]
            )
        for pair, error in errors.items():
            alignments[pair].error = error
        return alignments

    def _split(
        self, texts: Sequence[Text], side: int, vocabulary: Vocabulary
    ) -> tuple[list[Sentence], Sentences, list[str]]:
        splitting = self.splitting[side]
        if splitting is Splitting.AUTO and self.trained.splitting[side] is Splitting.UNICODE:
            splitting = Splitting.UNICODE
        segmented = segment(texts, splitting, vocabulary)
        return list(zip(texts, segmented, strict=True)), *number_tokens(segmented)

    def _decode(
        self, batch: Batch, sources: list[Sentence], targets: list[Sentence]
    ) -> list[Alignment]:
        decoded = decode(self.trained.model, batch, self.decoding)
        found = repeat((decoded.positions, decoded.probabilities))
        spans = map(slice, decoded.starts[:-1].tolist(), decoded.starts[1:].tolist())
        method, scores = repeat(self.decoding.method.value), decoded.scores.tolist()
        alignments = list(
            map(Alignment, sources, targets, found, spans, decoded.pharaoh, method, scores)
        )
        if self.matrix:
            matrices = np.split(decoded.cell_probabilities, batch.cell_starts[1:-1])
            shapes = zip(batch.source.lengths, batch.target.lengths, strict=True)
            for alignment, matrix, shape in zip(alignments, matrices, shapes, strict=True):
                alignment.matrix = matrix.reshape(shape).copy()
        return alignments


def _cuts(source: Sentences, target: Sentences) -> list[int]:
    """Cut a block of long pairs into batches of ordinary size."""
    cell_starts = starts_of(source.lengths * target.lengths)
    cuts = cell_starts.searchsorted(np.arange(BATCH_CELLS, cell_starts[-1], BATCH_CELLS))
    return sorted({0, *cuts.tolist(), len(cell_starts) - 1})


def _side(
    sentences: Sentences, tokens: list[str], first: int, end: int, vocabulary: Vocabulary
) -> Side:
    part, words = sentences.part(first, end)
    return Side.of(part, [tokens[word] for word in words.tolist()], vocabulary)
