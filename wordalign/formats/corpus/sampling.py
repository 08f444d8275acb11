"""Looking ahead in a stream, in bounded memory."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

_CHARACTERS = 1 << 20


def sample(items: Iterator[Item], size_of: Callable[[Item], int], count: int = 1000) -> list[Item]:
    """Take the next `count` items, or fewer if they are large."""
    taken, size = [], 0
    for item in islice(items, count):
        taken.append(item)
        size += size_of(item)
        if size > _CHARACTERS:
            break
    return taken
