"""Random tiny batches, for comparing kernels with enumeration."""

import numpy as np

from wordalign.models.batch import Batch
from wordalign.models.sentences import Side, number_tokens


def random_batch(chance, shapes, words=5):
    """A batch with one pair for each (source length, target length)."""
    sides = []
    for lengths in zip(*shapes, strict=True):
        sentences, tokens = number_tokens(
            [list(map(str, chance.integers(words, size=n))) for n in lengths]
        )
        sides.append(Side(sentences, np.array(list(map(int, tokens)), np.int32)))
    return Batch(*sides)


def ids_of(side, pair):
    return side.ids[side.sentences.tokens[tokens_of(side.sentences, pair)]]


def tokens_of(sentences, pair):
    return slice(sentences.starts[pair], sentences.starts[pair + 1])


def grid(batch, cells, pair, direction):
    """One pair's cells as [generated position, given position]."""
    shape = batch.source.lengths[pair], batch.target.lengths[pair]
    matrix = cells[batch.cell_starts[pair] : batch.cell_starts[pair + 1]].reshape(shape)
    return matrix.T if direction.is_forward else matrix
