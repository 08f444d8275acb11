"""Whether link probabilities mean what they say."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wordalign import Aligner
from wordalign.arrays import Array
from wordalign.links.gold import Gold

_EDGES = 0.0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0


def outcomes(aligner: Aligner, gold: Gold) -> Array:
    """[cell, probability or truth]. Links that are only possible are neither right nor wrong."""
    alignments = aligner.align_batch(gold.text(), matrix=True, tokenize="space")
    rows = []
    for alignment, links in zip(
        alignments, gold.links_for(len(alignments), "the text"), strict=True
    ):
        assert alignment.matrix is not None
        rows += [
            (probability, cell in links.sure)
            for cell, probability in np.ndenumerate(alignment.matrix)
            if cell in links.sure or cell not in links.possible
        ]
    return np.array(rows)


def reliability(cells: Array) -> Iterator[list[str]]:
    for low, high in pairwise(_EDGES):
        band = cells[(cells[:, 0] >= low) & (cells[:, 0] < high)]
        if len(band):
            yield [
                f"{low} to {high}",
                f"{len(band):,}",
                *(f"{mean:.3f}" for mean in band.mean(axis=0)),
            ]
