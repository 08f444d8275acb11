"""Many pairs' links as Pharaoh lines. In Python, that would take longer than finding the links."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from wordalign.aligning.alignment import Alignment, is_split_on_spaces, link_arrays, segmented_sides
from wordalign.arrays import Array, Ids, Offsets, run_of_each, starts_of
from wordalign.batches.utf8 import NEWLINE, SPACE, find, joined, next_chunk
from wordalign.kernels import kernel
from wordalign.links import keys
from wordalign.text.tokenizer import Text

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


def lines_by_spaces(alignments: Sequence[Alignment]) -> list[str]:
    """`alignment.by_spaces().pharaoh` for each."""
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
    pairs, positions = run_of_each(starts_of(list(map(len, own)))), np.concatenate(own)
    texts = [one.source for one in alignments], [one.target for one in alignments]
    segmented = zip(*map(segmented_sides, alignments), strict=True)
    sides = zip(map(_chunks_of_tokens, texts, segmented), positions.T, strict=True)
    chunks = (chunks[starts[pairs] + tokens] for (chunks, starts), tokens in sides)
    links = np.sort(keys.pack(pairs, *chunks))
    owners, *linked = keys.unpack(links[np.diff(links, prepend=-1) > 0])
    return as_text(keys.pair_starts(owners, len(alignments)), np.column_stack(linked)).splitlines()


def _chunks_of_tokens(texts: Sequence[Text], segmented: Sequence[Text]) -> tuple[Ids, Offsets]:
    """[token] -> which stretch between the spaces of its text holds it; [side + 1] -> token."""
    tokens = joined(segmented)
    chunks, starts = np.empty(len(tokens[0]), np.int32), np.zeros(len(texts) + 1, np.int64)
    _find_chunks(joined(texts), tokens, chunks, starts)
    return chunks, starts


@kernel
def _find_chunks(
    texts: tuple[Array, Offsets], segmented: tuple[Array, Offsets], chunks: Ids, starts: Offsets
) -> None:
    (all_text, text_starts), (all_tokens, token_starts) = texts, segmented
    count = 0
    for side in range(len(starts) - 1):
        text = all_text[text_starts[side] : text_starts[side + 1]]
        tokens = all_tokens[token_starts[side] : token_starts[side + 1]]
        at, chunk, chunk_end = 0, -1, 0
        first, end = next_chunk(tokens, 0)
        while first < end:
            at = find(text, at, tokens[first:end]) + end - first
            while chunk_end < min(at, len(text)):
                chunk, chunk_end = chunk + 1, next_chunk(text, chunk_end)[1]
            chunks[count], count = chunk, count + 1
            first, end = next_chunk(tokens, end)
        starts[side + 1] = count
