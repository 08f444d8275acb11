"""From a block of text pairs to their alignments."""

from collections.abc import Iterator
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from wordalign.aligning.alignment import FoundLinks
from wordalign.aligning.decoding import Decoding, decode, mirrored
from wordalign.aligning.orientation import OrientedModel
from wordalign.aligning.results import Results, Texts
from wordalign.aligning.sides import swap_check
from wordalign.arrays import Floats, starts_of
from wordalign.batches.batch import BATCH_CELLS, Batch
from wordalign.batches.blocks import Block
from wordalign.batches.sentences import Sentences, Side, number_tokens, without_overlong
from wordalign.text.tokenizer import Splitting


class Pipeline(NamedTuple):
    model: OrientedModel
    decoding: Decoding  # of the stored model
    splitting: tuple[Splitting, Splitting]  # AUTO follows the model.
    max_tokens: int
    matrix: bool

    def align(self, block: Block) -> list[Results]:
        """One for each batch that the block is cut into."""
        model, (sources, targets) = self.model, block
        f_texts = Texts(sources, model.segment(0, sources, self.splitting[0]))
        e_texts = Texts(targets, model.segment(1, targets, self.splitting[1]))
        f, f_tokens = number_tokens(f_texts.segmented)
        e, e_tokens = number_tokens(e_texts.segmented)

        errors: list[str | None] = [None] * len(sources)
        kept_f, kept_e, overlong = without_overlong(f, e, self.max_tokens)
        for pair in overlong:
            errors[pair] = (
                f"The pair has {f.lengths[pair]:,} and {e.lengths[pair]:,} tokens, and the limit"
                f" is {self.max_tokens:,} a side. Split it into sentences, as `wordalign sentences`"
                " and align_document do."
            )
        if overlong:
            f_texts, e_texts = f_texts.emptied(overlong), e_texts.emptied(overlong)

        cuts = _cuts(kept_f, kept_e)
        if len(cuts) == 2 and not overlong:
            source = Side.of(f, f_tokens, model.source, sources)
            target = Side.of(e, e_tokens, model.target, targets)
            return [self._decode(source, target, (f_texts, e_texts), errors)]
        results = []
        for first, end in pairwise(cuts):
            own = f_texts.part(first, end), e_texts.part(first, end)
            source = Side.of(*_excerpt(kept_f, f_tokens, first, end), model.source, own[0].given)
            target = Side.of(*_excerpt(kept_e, e_tokens, first, end), model.target, own[1].given)
            results.append(self._decode(source, target, own, errors[first:end]))
        return results

    def _decode(
        self, source: Side, target: Side, texts: tuple[Texts, Texts], errors: list[str | None]
    ) -> Results:
        model = self.model
        batch = Batch(*model.ordered(source, target))
        decoded = decode(model.stored.model, batch, self.decoding)
        if model.is_inverted:
            decoded = mirrored(decoded)
        cells = decoded.cell_probabilities
        return Results(
            texts,
            FoundLinks(decoded.positions, decoded.probabilities, (source, target)),
            decoded.starts,
            decoded.pharaoh,
            model.mirrored(self.decoding.method).value,
            decoded.scores,
            _matrices(batch, cells, model.is_inverted) if self.matrix else repeat(None),
            errors,
            swap_check(model),
        )


def _matrices(batch: Batch, cells: Floats, transposed: bool) -> Iterator[Floats]:
    shapes = zip(batch.source.lengths, batch.target.lengths, strict=True)
    for matrix, shape in zip(np.split(cells, batch.cell_starts[1:-1]), shapes, strict=True):
        yield (matrix.reshape(shape).T if transposed else matrix.reshape(shape)).copy()


def _cuts(source: Sentences, target: Sentences) -> list[int]:
    """Cut a block of long pairs into batches of ordinary size."""
    if len(source.tokens) * len(target.tokens) <= BATCH_CELLS:
        return [0, len(source.starts) - 1]
    cell_starts = starts_of(source.lengths * target.lengths)
    cuts = cell_starts.searchsorted(np.arange(BATCH_CELLS, cell_starts[-1], BATCH_CELLS))
    return sorted({0, *cuts.tolist(), len(cell_starts) - 1})


def _excerpt(
    sentences: Sentences, tokens: list[str], first: int, end: int
) -> tuple[Sentences, list[str]]:
    excerpt, words = sentences.excerpt(first, end)
    return excerpt, [tokens[word] for word in words.tolist()]
