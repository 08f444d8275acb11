"""The results of aligning a batch, before there is an object for each pair."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

from wordalign.aligning.alignment import Alignment, FoundLinks
from wordalign.arrays import Array, Floats, Offsets
from wordalign.text.packed import PackedSide
from wordalign.text.tokenizer import Text


class Texts(NamedTuple):
    """One side of some pairs. If nothing was split further, both fields are the same object."""

    given: Sequence[Text]
    segmented: Sequence[Text]

    def part(self, first: int, end: int) -> "Texts":
        given = self.given[first:end]
        return Texts(given, given if self.segmented is self.given else self.segmented[first:end])

    def each(self) -> "Texts":
        """With one object in both fields for each sentence that was not split further."""
        if self.segmented is self.given or not isinstance(self.segmented, PackedSide):
            return self
        return Texts(self.given, [a if a == b else b for a, b in zip(*self, strict=True)])

    def emptied(self, pairs: Iterable[int]) -> "Texts":
        given, segmented = map(list, self.each())
        for pair in pairs:
            given[pair] = segmented[pair] = ""
        return Texts(given, segmented)


@dataclass(slots=True)
class Results:
    """Each `Alignment` is made only as it is taken. Objects that wait would make the garbage
    collector walk all of the caller's data, again and again."""

    texts: tuple[Texts, Texts]
    found: FoundLinks
    starts: Offsets  # [pair + 1] -> link
    pharaoh: str  # a line for each pair
    method: str
    scores: Array  # [pair]
    matrices: Iterable[Floats | None]  # [pair]
    errors: list[str | None]  # [pair]
    warnings: Callable[[Text, Text], list[str]]

    def __iter__(self) -> Iterator[Alignment]:
        source, target = map(Texts.each, self.texts)
        starts = self.starts.tolist()
        links = repeat(self.found), starts, starts[1:], self.pharaoh.split("\n")
        judged = repeat(self.method), self.scores.tolist(), self.matrices
        notes = self.errors, range(len(self.errors)), repeat(self.warnings)
        return map(Alignment, *source, *target, *links, *judged, *notes)
