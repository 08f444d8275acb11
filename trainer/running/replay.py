"""Reading a stream of pairs more than once, though it may be a pipe."""

import pickle
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from trainer.running.store import Store
from wordalign.grouped import Grouped, groups_of
from wordalign.io.remote import FileName
from wordalign.parallel import blocks_of
from wordalign.text.packed import PackedPairs, packed_if_possible
from wordalign.text.pairs import Pair, Pairs, checked

_GROUP_PAIRS = 500
_BYTES_IN_MEMORY = 1 << 20


class Replayable(Pairs):
    """The first loop, which must run to its end, saves the pairs in `scratch` for later ones."""

    def __init__(self, pairs: Iterable[Pair], scratch: FileName | None = None) -> None:
        pairs = checked(pairs)
        super().__init__(pairs, pairs.unit, pairs.languages)
        self._store = Store(_BYTES_IN_MEMORY, Path(scratch) if scratch else None)
        self._is_saved = False

    def __iter__(self) -> Iterator[Pair]:
        return Grouped(self._replay() if self._is_saved else self._save())

    def _save(self) -> Iterator[Iterable[Pair]]:
        for group in chain.from_iterable(map(_packed, groups_of(self._pairs))):
            self._store.add(pickle.dumps(group))
            yield group
        self._is_saved = True

    def _replay(self) -> Iterator[Iterable[Pair]]:
        for number in range(len(self._store)):
            yield pickle.loads(self._store.get(number))


def _packed(group: Iterable[Pair]) -> Iterable[Iterable[Pair]]:
    if isinstance(group, PackedPairs):
        return [group]
    return map(packed_if_possible, blocks_of(group, _GROUP_PAIRS))
