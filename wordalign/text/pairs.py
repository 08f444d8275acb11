"""Streams of sentence pairs, and one warning for many pairs that have the same fault."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike

from wordalign.errors import WordalignError
from wordalign.grouped import look_ahead
from wordalign.text.tokenizer import Text

Pair = tuple[Text, Text]

_SHOWN = 5


class Pairs:
    """Sentence pairs, and what their numbers count in a message: a file's lines, or pairs."""

    def __init__(
        self, pairs: Iterable[Pair], unit: str, languages: tuple[str, str] | None = None
    ) -> None:
        self._pairs = pairs
        self.unit = unit
        self.languages = languages  # The codes of the source's and the target's, if it says.

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._pairs)


def unit_of(pairs: Iterable[Pair]) -> str:
    return pairs.unit if isinstance(pairs, Pairs) else "pair"


def languages_in(pairs: Iterable[Pair]) -> tuple[str, str] | None:
    return pairs.languages if isinstance(pairs, Pairs) else None


def peek(pairs: Iterable[Pair], count: int) -> tuple[list[Pair], Pairs]:
    """The first pairs, and then all of them, to be read once."""
    if isinstance(pairs, str | PathLike):
        raise WordalignError("Give pairs, not a path. wordalign.read_corpus reads them from one.")
    first, whole = look_ahead(pairs, count)
    if first:
        check_pair(first[0])
    return first, Pairs(whole, unit_of(pairs), languages_in(pairs))


def check_pair(pair: object) -> None:
    if isinstance(pair, (tuple, list)):
        if len(pair) != 2 or pair[0] is None or pair[1] is None:
            hint = " The pairs of gold links are gold.text()." * (len(pair) == 3)
            raise WordalignError(f"Each pair must be (source, target), not {pair!r:.60}.{hint}")
    elif isinstance(pair, (str, Mapping)):  # A short one would unpack into two sides.
        raise WordalignError(f"Each pair must be (source, target), not {type(pair).__name__}.")


def checked(pairs: Iterable[Pair]) -> Pairs:
    """Refuse what only looks like pairs."""
    return peek(pairs, 1)[1]


class Tally:
    def __init__(self, pairs: Iterable[Pair]) -> None:
        self._unit = unit_of(pairs)
        self.count = 0
        self._first: list[int] = []

    def add(self, number: int) -> None:
        self.count += 1
        if len(self._first) < _SHOWN:
            self._first.append(number)

    def describe(self, fault: str) -> str:
        """Such as "2 pairs with an empty side (lines 3, 9)"."""
        s = "" if self.count == 1 else "s"
        numbers = ", ".join(map(str, self._first)) + (", ..." if self.count > _SHOWN else "")
        return f"{self.count:,} pair{s} {fault} ({self._unit}{s} {numbers})"
