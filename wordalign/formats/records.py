"""Alignments as JSON objects, for the service and for JSON Lines.

Kernels write the text. From Python objects with msgspec, which is faster here than orjson,
`/align/batch` answers a quarter fewer pairs (benchmarks/tricks).
Each kernel fills `out` with items that end in a comma, and `ends` with where each list ends.
"""

import json
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from wordalign.aligning.alignment import Alignment, link_arrays, segmented_sides
from wordalign.arrays import Array, Floats, Offsets, starts_of
from wordalign.batches.utf8 import SPACE, encoded, find, joined, next_chunk
from wordalign.kernels import kernel, subkernel
from wordalign.text.offsets import OffsetUnit as OffsetUnit
from wordalign.text.tokenizer import Text


def records(
    alignments: Sequence[Alignment], offsets: OffsetUnit = OffsetUnit.CODE_POINTS
) -> list[bytes]:
    """One object for each alignment, in UTF-8. Numbers have four decimals."""
    if not alignments:
        return []
    texts = [text for alignment in alignments for text in (alignment.source, alignment.target)]
    tokens = _token_lists(texts, [*chain.from_iterable(map(segmented_sides, alignments))], offsets)
    lists = tokens[::2], tokens[1::2], _link_lists(alignments)
    return list(map(_record, alignments, *lists))


def _record(alignment: Alignment, source: bytes, target: bytes, links: bytes) -> bytes:
    if alignment.error:
        return json.dumps({"error": alignment.error}).encode()
    matrix = b"" if alignment.matrix is None else b',"matrix":[%b]' % _rows(alignment.matrix)
    return (
        b'{"source_tokens":[%b],"target_tokens":[%b],"links":[%b],"pharaoh":"%b","score":%.4f%b}'
        % (source, target, links, alignment.pharaoh.encode(), alignment.score, matrix)
    )


_TEXT, _START, _END = map(encoded, ['{"text":"', '","start":', ',"end":'])
_SOURCE, _TARGET, _PROBABILITY = map(encoded, ['{"source":', ',"target":', ',"probability":'])
_CLOSE, _ESCAPE, _HEX = map(encoded, ["},", "\\u00", "0123456789abcdef"])
_QUOTE, _BACKSLASH, _COMMA, _POINT = b'"\\,.'
# Room for the names and numbers of one token or link.
_ITEM_BYTES = 80


class _Sides(NamedTuple):
    """A side's tokens are parted by white space if they are a string, or else by their lengths."""

    texts: Array  # every side's UTF-8, as it was given
    text_starts: Offsets  # [side + 1] -> byte
    tokens: Array  # the same, with a space between each two tokens
    token_starts: Offsets
    is_raw: Array  # [side] -> whether it was given as a string, in which tokens must be sought
    counts: Offsets  # [side] -> the tokens of a list, or -1 for a string
    lengths: Offsets  # [token of a list], in code points


def _token_lists(texts: Sequence[Text], tokens: Sequence[Text], offsets: OffsetUnit) -> list[bytes]:
    lists = [side for side in tokens if not isinstance(side, str)]
    flat = _Sides(
        *joined(texts),
        *joined(tokens),
        np.array([isinstance(text, str) for text in texts], np.bool_),
        np.array([-1 if isinstance(side, str) else len(side) for side in tokens], np.int64),
        np.fromiter(map(len, chain.from_iterable(lists)), np.int64),
    )
    most_tokens = int(np.count_nonzero(flat.tokens <= SPACE)) + len(texts)
    out, ends = _room(6 * len(flat.tokens) + _ITEM_BYTES * most_tokens, len(texts))
    _write_tokens(flat, offsets is OffsetUnit.UTF16, out, ends)
    return _lists(out, ends)


def _link_lists(alignments: Sequence[Alignment]) -> list[bytes]:
    positions, probabilities = zip(*map(link_arrays, alignments), strict=True)
    starts = starts_of(list(map(len, positions)))
    out, ends = _room(_ITEM_BYTES * starts[-1], len(alignments))
    _write_links(starts, np.concatenate(positions), np.concatenate(probabilities), out, ends)
    return _lists(out, ends)


def _rows(matrix: Floats) -> bytes:
    out, ends = _room(len("0.0000,") * matrix.size, len(matrix))
    _write_rows(matrix, out, ends)
    return b",".join([b"[%b]" % row for row in _lists(out, ends)])


def _room(size: int, lists: int) -> tuple[Array, Offsets]:
    return np.empty(size, np.uint8), np.empty(lists, np.int64)


def _lists(out: Array, ends: Offsets) -> list[bytes]:
    """Each without its last comma."""
    text = out[: ends[-1] if len(ends) else 0].tobytes()
    return [text[start : end - (end > start)] for start, end in pairwise([0, *ends.tolist()])]


@subkernel
def _put(out: Array, size: int, text: Array) -> int:
    for place in range(len(text)):
        out[np.uint64(size + place)] = text[place]
    return size + len(text)


@subkernel
def _put_number(out: Array, size: int, number: int, digits: int) -> int:
    """At least `digits` digits."""
    ten, length = np.uint64(10), 1
    rest = np.uint64(number) // ten
    while rest or length < digits:
        rest, length = rest // ten, length + 1
    rest = np.uint64(number)
    for place in range(size + length - 1, size - 1, -1):
        out[np.uint64(place)], rest = _HEX[rest % ten], rest // ten
    return size + length


@subkernel
def _put_probability(out: Array, size: int, probability: float) -> int:
    units = round(min(np.float64(probability), 1.0) * 10_000) if probability > 0 else 0
    out[size], out[size + 1] = _HEX[units // 10_000], _POINT
    return _put_number(out, size + 2, units % 10_000, 4)


@subkernel
def _put_escaped(out: Array, size: int, text: Array) -> int:
    for byte in text:
        if byte < SPACE or byte in (_QUOTE, _BACKSLASH):
            size = _put(out, size, _ESCAPE) + 2
            out[size - 2], out[size - 1] = _HEX[byte >> 4], _HEX[byte & 15]
        else:
            out[np.uint64(size)] = byte
            size += 1
    return size


@subkernel
def _advance(text: Array, at: int, code_points: int) -> int:
    for _ in range(code_points):
        first = text[np.uint64(at)]
        at += 1 + (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0)
    return at


@subkernel
def _width(text: Array, utf16: bool) -> int:
    width = 0
    for byte in text:
        width += ((byte & 0xC0) != 0x80) + (utf16 and byte >= 0xF0)
    return width


@kernel
def _write_tokens(sides: _Sides, utf16: bool, out: Array, ends: Offsets) -> None:
    size = listed = 0
    for side in range(len(ends)):
        text = sides.texts[sides.text_starts[side] : sides.text_starts[side + 1]]
        tokens = sides.tokens[sides.token_starts[side] : sides.token_starts[side + 1]]
        count = at = end = offset = 0
        while count != sides.counts[side]:
            if sides.counts[side] < 0:
                first, end = next_chunk(tokens, end)
                if first == end:
                    break
            else:
                first = end + (count > 0)
                end = _advance(tokens, first, sides.lengths[listed])
                listed += 1
            token = tokens[first:end]
            found = find(text, at, token) if sides.is_raw[side] else first
            start = offset + _width(text[at:found], utf16)
            count, at, offset = count + 1, found + len(token), start + _width(token, utf16)
            size = _put_escaped(out, _put(out, size, _TEXT), token)
            size = _put_number(out, _put(out, size, _START), start, 1)
            size = _put(out, _put_number(out, _put(out, size, _END), offset, 1), _CLOSE)
        ends[side] = size


@kernel
def _write_links(
    starts: Offsets, positions: Offsets, probabilities: Floats, out: Array, ends: Offsets
) -> None:
    size = 0
    for pair in range(len(ends)):
        for link in range(starts[pair], starts[pair + 1]):
            size = _put_number(out, _put(out, size, _SOURCE), positions[link, 0], 1)
            size = _put_number(out, _put(out, size, _TARGET), positions[link, 1], 1)
            size = _put_probability(out, _put(out, size, _PROBABILITY), probabilities[link])
            size = _put(out, size, _CLOSE)
        ends[pair] = size


@kernel
def _write_rows(matrix: Floats, out: Array, ends: Offsets) -> None:
    size = 0
    for row in range(len(ends)):
        for probability in matrix[row]:
            size = _put_probability(out, size, probability) + 1
            out[size - 1] = _COMMA
        ends[row] = size
