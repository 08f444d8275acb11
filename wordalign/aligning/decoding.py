"""Choosing the links of a batch from its probabilities."""

from typing import NamedTuple

import numpy as np

from wordalign.aligning.pharaoh_lines import as_text
from wordalign.aligning.placeholders import link_copies
from wordalign.arrays import Array, Floats, Offsets, run_of_each
from wordalign.batches.batch import Batch, Direction, cell_at, view_of
from wordalign.kernels import kernel
from wordalign.links import keys
from wordalign.links.methods import Method
from wordalign.links.symmetrization import merge
from wordalign.models.base import Model, Prediction


class Decoding(NamedTuple):
    method: Method
    threshold: float
    max_distance: int


class Decoded(NamedTuple):
    starts: Offsets  # [pair + 1] -> link
    positions: Offsets  # [link, source or target]
    probabilities: Floats  # [link]
    pharaoh: str  # a line for each pair
    scores: Array  # [pair]
    cell_probabilities: Floats  # [cell]


class Chosen(NamedTuple):
    """The links of a batch."""

    starts: Offsets  # [pair + 1] -> link
    positions: Offsets  # [link, source or target]
    cells: Offsets  # [link]


def decode(model: Model, batch: Batch, decoding: Decoding) -> Decoded:
    posteriors, probabilities, scoring, _ = prediction = model.predict(batch)
    link_copies(batch, probabilities, *posteriors)
    starts, positions, cells = choose_links(batch, prediction, decoding)
    pharaoh = as_text(starts, positions)
    return Decoded(starts, positions, probabilities[cells], pharaoh, scoring.scores, probabilities)


def mirrored(decoded: Decoded) -> Decoded:
    """Each link with its target first. The cells stay in their order."""
    starts, positions = decoded.starts, decoded.positions[:, ::-1]
    order = keys.pack(run_of_each(starts), *positions.T).argsort(kind="stable")
    positions = np.ascontiguousarray(positions[order])
    return decoded._replace(
        positions=positions,
        probabilities=decoded.probabilities[order],
        pharaoh=as_text(starts, positions),
    )


def choose_links(batch: Batch, prediction: Prediction, decoding: Decoding) -> Chosen:
    if decoding.method is Method.POSTERIOR:
        return _located(batch, (prediction.probabilities > decoding.threshold).nonzero()[0])
    forward = reverse = np.empty(0, np.int64)
    if decoding.method is not Method.REVERSE:
        forward = _best_links(batch, batch.forward, prediction.posteriors.forward)
    if decoding.method is not Method.FORWARD:
        reverse = _best_links(batch, batch.reverse, prediction.posteriors.reverse)
    links = merge(forward, reverse, decoding.method, decoding.max_distance)
    pair, source, target = keys.unpack(links)
    return _located(batch, batch.cell_starts[pair] + source * batch.target.lengths[pair] + target)


def _best_links(batch: Batch, direction: Direction, posterior: Floats) -> Offsets:
    """The keys of each generated token's likeliest link. Ties go to NULL, then to the lowest
    position."""
    chosen = np.zeros(len(posterior), np.bool_)
    _choose_best(direction, posterior, chosen)
    starts, positions, _ = _located(batch, chosen.nonzero()[0])
    return keys.pack(run_of_each(starts), *positions.T)


def _located(batch: Batch, cells: Offsets) -> Chosen:
    starts, positions = np.empty_like(batch.cell_starts), np.empty((len(cells), 2), np.int64)
    _locate(batch.cell_starts, batch.target.sentences.starts, cells, starts, positions)
    return Chosen(starts, positions, cells)


@kernel
def _locate(
    cell_starts: Offsets,
    target_starts: Offsets,
    cells: Offsets,
    starts: Offsets,
    positions: Offsets,
) -> None:
    """`cells` must be rising."""
    link = starts[0] = 0
    for pair in range(len(cell_starts) - 1):
        width = target_starts[pair + 1] - target_starts[pair]
        while link < len(cells) and cells[link] < cell_starts[pair + 1]:
            positions[link, 0], positions[link, 1] = divmod(cells[link] - cell_starts[pair], width)
            link += 1
        starts[pair + 1] = link


@kernel
def _choose_best(direction: Direction, posterior: Floats, chosen: Array) -> None:
    for pair in range(len(direction.cell_starts) - 1):
        view = view_of(direction, pair)
        for j in range(view.generated if view.given else 0):
            null, best = 1.0, cell_at(view, j, 0)
            for i in range(view.given):
                cell = cell_at(view, j, i)
                null -= posterior[cell]
                if posterior[cell] > posterior[best]:
                    best = cell
            # `null` is what the cells leave over, so a tie shows only up to their rounding.
            chosen[best] = posterior[best] > null + 1e-6
