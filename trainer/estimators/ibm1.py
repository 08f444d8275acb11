"""IBM Model 1, with each direction trained by itself.

E-step: count(g, w) += p(g links to w), for every cell and for NULL.
M-step: t(g|w) = count(g, w) / sum over g' of count(g', w).

t(g|w) starts at 1 / n(w), where n(w) is the number of distinct words seen opposite w.
"""

from typing import ClassVar

import numpy as np

from trainer.counts import Counts, Totals, by_word, by_word_pair
from trainer.estimators.base import Estimator
from wordalign.arrays import Array
from wordalign.models.base import Lexicon
from wordalign.models.batch import Batch
from wordalign.models.ibm1 import Ibm1
from wordalign.models.independent import Choices, IndependentModel

# Smaller probabilities are left out of the model file.
_LEAST_PROBABILITY = 1e-9


class Ibm1Estimator(Estimator[IndependentModel]):
    iterations: ClassVar = {"ibm1": 5}

    def start(self) -> IndependentModel:
        def count_cells(batch: Batch) -> Counts:
            counts = Counts.of(batch, 0, 0)
            counts.sparse["seen"] = by_word_pair(batch, np.ones(len(batch.cells), np.float32))
            return counts

        seen = self.add_up(count_cells, self.corpus.shards).sparse["seen"]
        ones = seen._replace(values=np.ones_like(seen.values))
        return Ibm1(Lexicon.from_counts(ones, ones, np.ones(seen.width), np.ones(seen.height)))

    def expect(self, model: IndependentModel, batch: Batch) -> Counts:
        forward, forward_likelihood = model.choices(batch, batch.forward)
        reverse, reverse_likelihood = model.choices(batch, batch.reverse)
        counts = Counts.of(batch, forward_likelihood.sum(), reverse_likelihood.sum())
        counts.sparse["forward"] = by_word_pair(batch, forward.cells)
        counts.sparse["reverse"] = by_word_pair(batch, reverse.cells)
        counts.dense["forward.null"] = by_word(batch.target, forward.null, len(self.corpus.target))
        counts.dense["reverse.null"] = by_word(batch.source, reverse.null, len(self.corpus.source))
        counts.dense |= self.count_positions(model, batch, forward, reverse)
        return counts

    def count_positions(
        self, model: IndependentModel, batch: Batch, forward: Choices, reverse: Choices
    ) -> dict[str, Array]:
        """The counts that a position model needs. Model 1 has none."""
        return {}

    def maximize(self, model: IndependentModel, totals: Totals) -> IndependentModel:
        tables = totals.sparse["forward"], totals.sparse["reverse"]
        nulls = totals.dense["forward.null"], totals.dense["reverse.null"]
        return model.with_lexicon(Lexicon.from_counts(*tables, *nulls))

    def prune(self, model: IndependentModel) -> IndependentModel:
        forward = model.lexicon.forward.without_less_than(_LEAST_PROBABILITY)
        reverse = model.lexicon.reverse.without_less_than(_LEAST_PROBABILITY)
        return model.with_lexicon(model.lexicon._replace(forward=forward, reverse=reverse))


ESTIMATOR = Ibm1Estimator
