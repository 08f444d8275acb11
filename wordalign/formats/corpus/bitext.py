"""fast_align's format: `source ||| target`."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import cast

import numpy as np

from wordalign.arrays import Array, Offsets
from wordalign.formats.corpus.bad_rows import BadRows
from wordalign.grouped import Grouped
from wordalign.io.stream import Stream
from wordalign.parallel import blocks_of
from wordalign.text.packed import PackedPairs, PackedSide, packed_if_possible
from wordalign.text.pairs import Pair

SEPARATOR = "|||"
_GROUP = 500  # lines. More would save calls, and hold more of a file of long lines.
_BAR = ord("|")
_IS_PADDING = np.array([byte in b" \t" for byte in range(256)])
_MOST_PADDING = 8  # Lines with more around a side are split one by one.
_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]")


def split_line(line: str) -> tuple[str, str] | None:
    """The two sides, or None if the line does not have exactly one separator."""
    sides = line.split(SEPARATOR)
    if len(sides) == 2 and not sides[1].startswith("|"):
        return sides[0].strip(" \t"), sides[1].strip(" \t")
    if not line.strip():
        return "", ""
    # Bars may also be text, as long as only one separator stands between spaces.
    padded = f" {line} ".replace("\t", " ")
    if padded.split(" ").count(SEPARATOR) == 1:
        at = padded.index(f" {SEPARATOR} ")
        return line[:at].strip(" \t"), line[at + len(SEPARATOR) :].strip(" \t")
    return None


def as_line(source: str, target: str) -> str:
    """Control characters become spaces, and bars are spaced out so that they are no separator."""
    sides = (re.sub(r"\|{3,}", lambda bars: " ".join(bars[0]), side) for side in (source, target))
    return f" {SEPARATOR} ".join(_CONTROLS.sub(" ", side).strip(" ") for side in sides) + "\n"


def pairs(
    lines: Iterable[str], stream: Stream, skip_bad_rows: bool = False, first_line: int = 1
) -> Iterator[Pair]:
    return Grouped(_groups(lines, BadRows(stream, skip_bad_rows), first_line))


def _groups(lines: Iterable[str], bad: BadRows, first_line: int) -> Iterator[Iterable[Pair]]:
    for first, group in zip(count(first_line, _GROUP), blocks_of(lines, _GROUP), strict=False):
        yield _split_plain(group) or _split_each(group, bad, first)
    bad.report()


def _split_plain(lines: list[str]) -> PackedPairs | None:
    """`split_line` without a step of Python for each line, if each has exactly one separator."""
    if not (packed := PackedSide.of(lines)):
        return None
    text, (starts, ends) = np.frombuffer(packed.text, np.uint8), packed.spans.T
    (bars,) = (text == _BAR).nonzero()
    begins_three = bars[2:] == bars[:-2] + 2
    separators = bars[:-2][begins_three]
    if len(separators) != len(lines) or ((separators < starts) | (separators >= ends)).any():
        return None
    spans = np.column_stack([starts, separators, separators + len(SEPARATOR), ends])
    is_stripped = _strip(text, *spans.reshape(-1, 2).T)
    return PackedPairs(packed.text, spans.reshape(-1, 2, 2)) if is_stripped else None


def _strip(text: Array, firsts: Offsets, ends: Offsets) -> bool:
    """Moves the ends of each span past spaces and tabs, in place. False if there are too many."""
    for _ in range(_MOST_PADDING + 1):
        leading = _IS_PADDING.take(text.take(firsts)) & (firsts < ends)
        firsts += leading
        trailing = _IS_PADDING.take(text.take(ends - 1)) & (firsts < ends)
        ends -= trailing
        if not (leading | trailing).any():
            return True
    return False


def _split_each(lines: list[str], bad: BadRows, first_line: int) -> Iterable[Pair]:
    found = list(map(split_line, lines))
    if all(found):
        return packed_if_possible(cast(list[Pair], found))
    # A bad row is refused only when it is reached.
    rows = enumerate(zip(found, lines, strict=True), first_line)
    return (pair or bad.add(fault(line), number) for number, (pair, line) in rows)


def fault(line: str) -> str:
    found = "more than one" if SEPARATOR in line else "no"
    return f"there is {found} '{SEPARATOR}' separator. Each line must be 'source ||| target'."
