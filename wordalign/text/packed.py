"""Many pairs as one run of bytes, which a kernel reads and a file stores as it is."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Self, cast

import numpy as np

from wordalign.arrays import Offsets
from wordalign.text.pairs import Pair
from wordalign.text.tokenizer import Text

_NEWLINE = ord("\n")


class PackedSide(Sequence[str]):
    """Sentences in UTF-8, which become strings only if one is asked for.

    Their spans are in order, and hold no line break. Between two, `text` may have anything or
    nothing: the other side, a separator, or no byte at all.
    """

    def __init__(self, text: bytes, spans: Offsets) -> None:
        self.text = text
        self.spans = spans  # [sentence, first or end] -> byte

    @classmethod
    def of(cls, texts: Sequence[Text]) -> Self | None:
        """None if one is a list of tokens, or has a line break."""
        if isinstance(texts, cls):
            return texts
        try:
            text = "\n".join([*cast(Sequence[str], texts), ""]).encode("utf-8", "surrogatepass")
        except TypeError:
            return None
        (ends,) = (np.frombuffer(text, np.uint8) == _NEWLINE).nonzero()
        if len(ends) != len(texts):
            return None
        spans = np.zeros((len(texts), 2), np.int64)
        spans[1:, 0], spans[:, 1] = ends[:-1] + 1, ends
        return cls(text, spans)

    def __len__(self) -> int:
        return len(self.spans)

    def __iter__(self) -> Iterator[str]:
        return iter(self._strings)

    def __getitem__(self, place: Any) -> Any:
        if not isinstance(place, slice):
            return self._strings[place]
        spans = self.spans[place]
        first, end = spans.min(initial=len(self.text)), spans.max(initial=0)
        return PackedSide(self.text[first:end], spans - first)

    @cached_property
    def _strings(self) -> list[str]:
        text, spans = self.text, zip(*self.spans.T.tolist(), strict=True)
        return [text[first:end].decode("utf-8", "surrogatepass") for first, end in spans]


class PackedPairs:
    def __init__(self, text: bytes, spans: Offsets) -> None:
        self.text = text
        self.spans = spans  # [pair, source or target, first or end] -> byte

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        spans, size = [], 0
        for part in parts:
            spans.append(part.spans + size)
            size += len(part.text)
        return cls(b"".join([part.text for part in parts]), np.concatenate(spans))

    def __len__(self) -> int:
        return len(self.spans)

    def __iter__(self) -> Iterator[Pair]:
        return zip(*self.sides(), strict=True)

    def sides(self) -> tuple[PackedSide, PackedSide]:
        return PackedSide(self.text, self.spans[:, 0]), PackedSide(self.text, self.spans[:, 1])


def packed_if_possible(pairs: Sequence[Pair]) -> Iterable[Pair]:
    sides = PackedSide.of([side for source, target in pairs for side in (source, target)])
    return PackedPairs(sides.text, sides.spans.reshape(-1, 2, 2)) if sides else pairs
