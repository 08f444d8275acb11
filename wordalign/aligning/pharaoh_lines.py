"""Many pairs' links as Pharaoh lines. In Python, that would take longer than finding the links."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np

from wordalign.aligning.alignment import Alignment, is_split_on_spaces, link_arrays, segmented_sides
from wordalign.aligning.results import Results, Texts
from wordalign.arrays import Array, Ids, Offsets, run_of_each, starts_of
from wordalign.batches.utf8 import NEWLINE, SPACE, Spanned, find, next_chunk, spanned
from wordalign.grouped import groups_of
from wordalign.kernels import kernel
from wordalign.links import keys
from wordalign.parallel import blocks_of
from wordalign.text.packed import PackedSide

_BLOCK = 1000  # alignments, which is enough to make up for setting up a kernel
_ZERO, _DASH = b"0-"
_MOST_BYTES = len(f"{keys.MAX_INDEX}-")  # of one position


def as_text(starts: Offsets, positions: Offsets) -> str:
    """A line a pair. `starts` is [pair + 1] -> link, and `positions` [link, source or target]."""
    text = np.empty(positions.size * _MOST_BYTES + len(starts), np.uint8)
    return text[: _write_lines(starts, positions, text)].tobytes().decode()


@kernel
def _write_lines(starts: Offsets, positions: Offsets, text: Array) -> int:
    size = 0
    for pair in range(len(starts) - 1):
        for link in range(starts[pair], starts[pair + 1]):
            for side in range(2):
                number, unit = positions[link, side], 1
                while number >= 10 * unit:
                    unit *= 10
                while unit:
                    text[size] = _ZERO + number // unit % 10
                    size, unit = size + 1, unit // 10
                text[size] = SPACE if side else _DASH
                size += 1
        if starts[pair + 1] > starts[pair]:
            size -= 1  # The last space.
        text[size] = NEWLINE
        size += 1
    return size


def text_by_spaces(alignments: Iterable[Alignment]) -> Iterator[str]:
    """`alignment.by_spaces().pharaoh` for each, as a line. Many lines come at a time."""
    for group in groups_of(alignments):
        if isinstance(group, Results) and all(map(_is_not_split_further, group.texts)):
            yield group.pharaoh
        elif isinstance(group, Results) and all(map(_are_strings, group.texts)):
            yield _between_chunks(group.texts, group.starts, group.found.positions)
        else:
            for block in blocks_of(group, _BLOCK):
                yield "\n".join([*_lines_of_objects(block), ""])


def _is_not_split_further(texts: Texts) -> bool:
    return texts.segmented is texts.given


def _are_strings(texts: Texts) -> bool:
    segmented = texts.segmented
    return isinstance(segmented, PackedSide) or all(isinstance(text, str) for text in segmented)


def _lines_of_objects(alignments: Sequence[Alignment]) -> list[str]:
    if all(map(is_split_on_spaces, alignments)):
        return [one.pharaoh for one in alignments]
    have_strings = list(map(_has_strings, alignments))
    lines = iter(_regrouped(list(compress(alignments, have_strings))) if any(have_strings) else ())
    return [
        next(lines) if has_strings else one.by_spaces().pharaoh
        for one, has_strings in zip(alignments, have_strings, strict=True)
    ]


def _has_strings(alignment: Alignment) -> bool:
    """Otherwise it has a list, whose tokens may be empty or have spaces in them."""
    source, target = segmented_sides(alignment)
    return isinstance(source, str) and isinstance(target, str)


def _regrouped(alignments: list[Alignment]) -> list[str]:
    own = [link_arrays(one)[0] for one in alignments]
    given = [one.source for one in alignments], [one.target for one in alignments]
    texts = map(Texts, given, zip(*map(segmented_sides, alignments), strict=True))
    return _between_chunks(texts, starts_of(list(map(len, own))), np.concatenate(own)).splitlines()


def _between_chunks(texts: Iterable[Texts], starts: Offsets, positions: Offsets) -> str:
    """Lines whose links count chunks, the stretches between spaces. Each side is a string."""
    pairs = run_of_each(starts)
    sides = zip(map(_chunks_of_tokens, texts), positions.T, strict=True)
    chunks = (chunks[firsts[pairs] + tokens] for (chunks, firsts), tokens in sides)
    links = np.sort(keys.pack(pairs, *chunks))
    owners, *linked = keys.unpack(links[np.diff(links, prepend=-1) > 0])
    return as_text(keys.pair_starts(owners, len(starts) - 1), np.column_stack(linked))


def _chunks_of_tokens(texts: Texts) -> tuple[Ids, Offsets]:
    """[token] -> the chunk of its text that holds it; [side + 1] -> token."""
    given, segmented = map(spanned, texts)
    chunks = np.empty(len(segmented.text), np.int32)
    starts = np.zeros(len(given.spans) + 1, np.int64)
    _find_chunks(given, segmented, chunks, starts)
    return chunks, starts


@kernel
def _find_chunks(given: Spanned, segmented: Spanned, chunks: Ids, starts: Offsets) -> None:
    count = 0
    for side in range(len(starts) - 1):
        text = given.text[given.spans[side, 0] : given.spans[side, 1]]
        tokens = segmented.text[segmented.spans[side, 0] : segmented.spans[side, 1]]
        at, chunk, chunk_end = 0, -1, 0
        first, end = next_chunk(tokens, 0)
        while first < end:
            at = find(text, at, tokens[first:end]) + end - first
            while chunk_end < min(at, len(text)):
                chunk, chunk_end = chunk + 1, next_chunk(text, chunk_end)[1]
            chunks[count], count = chunk, count + 1
            first, end = next_chunk(tokens, end)
        starts[side + 1] = count
