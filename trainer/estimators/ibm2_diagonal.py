"""fast_align's model, estimated as fast_align does it.

E-step: as Model 1, and the mean distance of links from the diagonal.
M-step: t(g|w) = exp(digamma(count + alpha) - digamma(sum of (count + alpha))), which is
variational Bayes with a sparse prior. The tension takes gradient steps until the model's mean
distance meets the observed one.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from trainer.corpus import Corpus
from trainer.counts import Totals
from trainer.estimators.ibm1 import Ibm1Estimator
from wordalign.arrays import Array, Floats, lengths_of
from wordalign.kernels import kernel, subkernel
from wordalign.models.base import Lexicon
from wordalign.models.batch import Batch, Direction, cell_at, view_of
from wordalign.models.ibm2_diagonal import Diagonal, Ibm2Diagonal
from wordalign.models.independent import Choices, IndependentModel
from wordalign.models.sparse import SparseTable

# The prior takes rare pairs below what float32 holds, and zero would mean "never seen".
_LEAST_T = 1e-36
_STEPS = 8
_STEP_SIZE = 20.0
_TENSIONS = 0.1, 14.0


@dataclass(frozen=True)
class Settings:
    """The defaults are those of `fast_align -d -o -v`."""

    diagonal: Diagonal | None = Diagonal()  # noqa: RUF009
    learn_tension: bool = True
    alpha: float | None = 0.01  # None is plain maximum likelihood.
    use_null: bool = True


class Ibm2DiagonalEstimator(Ibm1Estimator):
    iterations: ClassVar = {"ibm2-diagonal": 4}  # fast_align's fifth only aligns.

    def __init__(self, corpus: Corpus, threads: int, settings: Settings | None = None) -> None:
        super().__init__(corpus, threads)
        self._settings = settings or Settings()
        self._shapes, self._shape_counts = corpus.shapes()

    def start(self) -> IndependentModel:
        """An empty table, in which every word pair has the same small probability."""
        height, width = len(self.corpus.source), len(self.corpus.target)
        table = SparseTable.empty(height, width)
        lexicon = Lexicon(table, table, np.zeros(width, np.float32), np.zeros(height, np.float32))
        diagonal = self._settings.diagonal
        return Ibm2Diagonal(lexicon, diagonal, diagonal, self._settings.use_null)

    def count_positions(
        self, model: IndependentModel, batch: Batch, forward: Choices, reverse: Choices
    ) -> dict[str, Array]:
        sides = (batch.forward, forward.cells), (batch.reverse, reverse.cells)
        return {"distance": np.array([_observed_distance(*side) for side in sides])}

    def maximize(self, model: IndependentModel, totals: Totals) -> IndependentModel:
        assert isinstance(model, Ibm2Diagonal)
        settings = self._settings
        if settings.alpha is None:
            lexicon = super().maximize(model, totals).lexicon
        else:
            lexicon = _variational_bayes(totals, settings.alpha)
        forward, reverse = model.forward, model.reverse
        # The first posteriors are only the position model itself, and say nothing about it.
        if forward and reverse and settings.learn_tension and len(model.lexicon.forward.values):
            observed, tokens = totals.dense["distance"], totals.tokens
            forward = self._fit(forward, self._shapes, observed[0], tokens[0])
            reverse = self._fit(reverse, self._shapes[:, ::-1].copy(), observed[1], tokens[1])
        return Ibm2Diagonal(lexicon, forward, reverse, settings.use_null)

    def prune(self, model: IndependentModel) -> IndependentModel:
        """Nothing, because a pair that is left out would get the higher t of an unseen one."""
        return model

    def _fit(self, diagonal: Diagonal, shapes: Array, observed: float, tokens: float) -> Diagonal:
        tension = diagonal.tension
        for _ in range(_STEPS):
            expected = _expected_distance(shapes, self._shape_counts, tension)
            tension = float(
                np.clip(tension + _STEP_SIZE * (expected - observed) / tokens, *_TENSIONS)
            )
        return diagonal._replace(tension=tension)


def _variational_bayes(totals: Totals, alpha: float) -> Lexicon:
    def weights(counts: Array, sums: Array) -> Floats:
        t: Array = np.exp(digamma(counts.astype(np.float64) + alpha) - sums)
        return np.maximum(t, _LEAST_T).astype(np.float32)

    def of_null(counts: Array) -> Floats:
        return weights(counts, digamma((counts + alpha).sum()))

    forward, reverse = totals.sparse["forward"], totals.sparse["reverse"]
    row_sizes = lengths_of(forward.starts)
    column_sizes = np.bincount(reverse.columns, minlength=reverse.width)
    given_f = digamma(forward.row_sums() + alpha * np.maximum(row_sizes, 1))
    given_e = digamma(reverse.column_sums() + alpha * np.maximum(column_sizes, 1))
    return Lexicon(
        forward._replace(values=weights(forward.values, given_f.repeat(row_sizes))),
        reverse._replace(values=weights(reverse.values, given_e[reverse.columns])),
        of_null(totals.dense["forward.null"]),
        of_null(totals.dense["reverse.null"]),
    )


def digamma(x: Array) -> Array:
    """By the recurrence up to x + 6, where the asymptotic series is good to nine digits."""
    y = x + 6
    series = np.log(y) - 1 / (2 * y) - 1 / (12 * y**2) + 1 / (120 * y**4) - 1 / (252 * y**6)
    result: Array = series - sum(1 / (x + step) for step in range(6))
    return result


@kernel
def _observed_distance(direction: Direction, posterior: Floats) -> float:
    distance = 0.0
    for pair in range(len(direction.cell_starts) - 1):
        view = view_of(direction, pair)
        for j in range(view.generated):
            for i in range(view.given):
                # fast_align counts j from 0 here, and from 1 everywhere else.
                distance += posterior[cell_at(view, j, i)] * abs(
                    (i + 1) / view.given - j / view.generated
                )
    return distance


@subkernel
def _moments(j: int, generated: int, given: int, tension: float) -> tuple[float, float]:
    """The sum of position j's weights, and of its weighted distances."""
    weights = distances = 0.0
    for i in range(1, given + 1):
        distance = abs(i / given - j / generated)
        weight = np.exp(-tension * distance)
        weights += weight
        distances += weight * distance
    return weights, distances


@kernel
def _expected_distance(shapes: Array, counts: Array, tension: float) -> float:
    expected = 0.0
    for shape in range(len(shapes)):
        given, generated = shapes[shape, 0], shapes[shape, 1]
        for j in range(1, generated + 1):
            weights, distances = _moments(j, generated, given, tension)
            expected += counts[shape] * distances / weights
    return expected


ESTIMATOR = Ibm2DiagonalEstimator
