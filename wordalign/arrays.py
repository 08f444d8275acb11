"""Names for array types, and the offsets that cut a flat array into runs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Floats = NDArray[np.float32]
Ids = NDArray[np.int32]
Offsets = NDArray[np.int64]


def starts_of(lengths: ArrayLike) -> Offsets:
    """Where each run begins, and then where the last one ends."""
    lengths = np.asarray(lengths, np.int64)
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


def lengths_of(starts: Offsets) -> Offsets:
    return starts[1:] - starts[:-1]


def run_of_each(starts: Offsets) -> Ids:
    """For each element, the number of the run that holds it."""
    return np.arange(len(starts) - 1, dtype=np.int32).repeat(lengths_of(starts))


def shares(parts: Array, totals: Array) -> Floats:
    """`parts / totals`, and 0 where the total is 0."""
    ratios: Array = parts / np.where(totals > 0, totals, 1)
    return ratios.astype(np.float32)
