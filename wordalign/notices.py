"""One warning for many pairs that have the same fault."""

from collections.abc import Iterable, Iterator

from wordalign.text.tokenizer import Text

_SHOWN = 5


class Pairs:
    """Sentence pairs from a file, and what their numbers count there: lines or pairs."""

    def __init__(self, pairs: Iterator[tuple[Text, Text]], unit: str) -> None:
        self._pairs = pairs
        self.unit = unit

    def __iter__(self) -> Iterator[tuple[Text, Text]]:
        return self._pairs


class Tally:
    def __init__(self, pairs: Iterable[tuple[Text, Text]]) -> None:
        self._unit = pairs.unit if isinstance(pairs, Pairs) else "pair"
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
