"""IBM Model 2, started from Model 1.

E-step: as Model 1, and count(i, j, l, m) += p(j links to i).
M-step: q(i|j, l, m) = count(i, j, l, m) / sum over i' and NULL of count(i', j, l, m).
"""

from typing import ClassVar

import numpy as np

from trainer.counts import Totals
from trainer.estimators.ibm1 import Ibm1Estimator
from wordalign.arrays import Array, Ids, starts_of
from wordalign.models.batch import Batch, Direction
from wordalign.models.ibm1 import uniform_positions
from wordalign.models.ibm2 import Ibm2
from wordalign.models.independent import Choices, IndependentModel, normalize_choices
from wordalign.models.sentences import Sentences


class Ibm2Estimator(Ibm1Estimator):
    iterations: ClassVar = {"ibm1": 5, "ibm2": 5}

    def enter(self, stage: str, model: IndependentModel) -> IndependentModel:
        if stage != "ibm2":
            return model
        shapes, _ = self.corpus.shapes()
        return Ibm2(model.lexicon, shapes, *map(uniform_positions, _layouts(shapes)))

    def count_positions(
        self, model: IndependentModel, batch: Batch, forward: Choices, reverse: Choices
    ) -> dict[str, Array]:
        if not isinstance(model, Ibm2):
            return {}
        counts = {}
        for name, direction, posterior, q in (
            ("forward", batch.forward, forward, model.forward),
            ("reverse", batch.reverse, reverse, model.reverse),
        ):
            places = model.places(direction)
            counts[f"{name}.q"] = np.bincount(places.cells, posterior.cells, len(q.cells))
            counts[f"{name}.q_null"] = np.bincount(places.null, posterior.null, len(q.null))
        return counts

    def maximize(self, model: IndependentModel, totals: Totals) -> IndependentModel:
        model = super().maximize(model, totals)
        if not isinstance(model, Ibm2):
            return model
        tables = []
        for name, layout in zip(("forward", "reverse"), _layouts(model.shapes), strict=True):
            cells, null = totals.dense[f"{name}.q"], totals.dense[f"{name}.q_null"]
            tables.append(Choices(cells.astype(np.float32), null.astype(np.float32)))
            normalize_choices(layout, tables[-1])
        return Ibm2(model.lexicon, model.shapes, *tables)


def _layouts(shapes: Ids) -> tuple[Direction, Direction]:
    """Both directions of a batch that has one pair of each shape, and no words."""
    source, target = (Sentences(np.empty(0, np.int32), starts_of(side)) for side in shapes.T)
    cell_starts = starts_of(shapes.prod(axis=1))
    return Direction(target, source, cell_starts, True), Direction(
        source, target, cell_starts, False
    )


ESTIMATOR = Ibm2Estimator
