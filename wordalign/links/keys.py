"""The links of many pairs as one sorted array, with pair, source and target packed in each key."""

from collections.abc import Iterable, Sequence

import numpy as np

from wordalign.arrays import Array, Offsets
from wordalign.errors import LimitError

BITS = 21
MAX_INDEX = (1 << BITS) - 1


def pack(pair: Array, source: Array, target: Array) -> Offsets:
    keys: Offsets = (pair.astype(np.int64) << BITS | source) << BITS | target
    return keys


def unpack(keys: Offsets) -> tuple[Offsets, Offsets, Offsets]:
    return keys >> 2 * BITS, keys >> BITS & MAX_INDEX, keys & MAX_INDEX


def pair_starts(pair: Offsets, count: int) -> Offsets:
    return pair.searchsorted(np.arange(count + 1))


def from_lists(pairs: Sequence[Iterable[tuple[int, int]]]) -> Offsets:
    links = [(pair, *link) for pair, links in enumerate(pairs) for link in links]
    for _, source, target in links:
        if not (0 <= source <= MAX_INDEX and 0 <= target <= MAX_INDEX):
            raise LimitError(f"Link {source}-{target} has an index outside 0 to {MAX_INDEX:,}.")
    return np.unique(pack(*np.array(links, np.int64).reshape(-1, 3).T))


def to_lists(keys: Offsets, count: int) -> list[list[tuple[int, int]]]:
    pair, source, target = unpack(keys)
    links = list(zip(source.tolist(), target.tolist(), strict=True))
    starts = pair_starts(pair, count).tolist()
    return [links[starts[n] : starts[n + 1]] for n in range(count)]
