"""Streams whose items come in groups.

Code that can use a whole group never makes an object for each item, which takes the GIL. To all
other code, such a stream is an ordinary iterator.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")


class Grouped(Iterator[Item]):
    def __init__(self, groups: Iterable[Iterable[Item]]) -> None:
        self._groups = iter(groups)
        self._begun: Iterator[Item] = iter(())

    def __next__(self) -> Item:
        while True:
            for item in self._begun:
                return item
            self._begun = iter(next(self._groups))

    def groups(self) -> Iterator[Iterable[Item]]:
        """All that has not been taken yet. The first is what is left of a group that was begun.
        Use each up before taking the next."""
        return chain([self._begun], self._groups)

    def close(self) -> None:
        """Give up the rest, as a generator does."""
        self._groups, self._begun = iter(()), iter(())


def groups_of(items: Iterable[Item]) -> Iterator[Iterable[Item]]:
    """An ordinary stream is one group."""
    items = iter(items)
    return items.groups() if isinstance(items, Grouped) else iter([items])


def look_ahead(items: Iterable[Item], count: int) -> tuple[list[Item], Iterator[Item]]:
    """The first items, and then all of them, to be read once."""
    items = iter(items)
    first = list(islice(items, count))
    if isinstance(items, Grouped):
        return first, Grouped(chain([first], items.groups()))
    return first, chain(first, items)
