"""The results of aligning a batch, before there is an object for each pair."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

from wordalign.aligning.alignment import Alignment, FoundLinks
from wordalign.arrays import Array, Floats, Offsets
from wordalign.text.tokenizer import Text


class Texts(NamedTuple):
    """One side of some pairs. If nothing was split further, both fields are the same object."""

    given: Sequence[Text]
    segmented: Sequence[Text]

    def part(self, first: int, end: int) -> "Texts":
        given = self.given[first:end]
        return Texts(given, given if self.segmented is self.given else self.segmented[first:end])

    def emptied(self, unwanted: Iterable[int]) -> "Texts":
        """The same, with no text in the `unwanted` pairs."""
        given, segmented = map(list, self)
        for pair in unwanted:
            given[pair] = segmented[pair] = ""
        return Texts(given, segmented)

    def segmented_or_given(self) -> Sequence[Text]:
        """An `Alignment` knows a side that was not split further by its being the given object."""
        if self.segmented is self.given:
            return self.given
        both = zip(self.given, self.segmented, strict=True)
        return [given if given is new or given == new else new for given, new in both]


@dataclass(slots=True)
class Results:
    """To be read once. Each `Alignment` is made only as it is taken: objects that wait would make
    the garbage collector walk all of the caller's data, again and again."""

    texts: tuple[Texts, Texts]
    found: FoundLinks
    starts: Offsets  # [pair + 1] -> link
    pharaoh: str  # a line for each pair
    method: str
    scores: Array  # [pair]
    matrices: Iterator[Floats | None]  # [pair]
    errors: list[str | None]  # [pair]
    warnings: Callable[[Text, Text], list[str]]

    def __iter__(self) -> Iterator[Alignment]:
        (source, target), starts = self.texts, self.starts.tolist()
        return map(
            Alignment,
            *(source.given, source.segmented_or_given()),
            *(target.given, target.segmented_or_given()),
            *(repeat(self.found), starts, starts[1:]),
            self.pharaoh.split("\n"),
            repeat(self.method),
            self.scores.tolist(),
            self.matrices,
            self.errors,
            range(len(self.errors)),
            repeat(self.warnings),
        )
