"""Sides as bytes, in which kernels find tokens as `wordalign.text.tokenizer` does."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wordalign.arrays import Array, Offsets, starts_of
from wordalign.kernels import subkernel
from wordalign.text.packed import PackedSide
from wordalign.text.tokenizer import Text, as_string

SPACE, TAB, NEWLINE = b" \t\n"


def encoded(text: str) -> Array:
    return np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)


def joined(sides: Sequence[Text]) -> tuple[Array, Offsets]:
    """The bytes of all, and [side + 1] -> byte."""
    each = [as_string(side).encode("utf-8", "surrogatepass") for side in sides]
    return np.frombuffer(b"".join(each), np.uint8), starts_of(list(map(len, each)))


class Spanned(NamedTuple):
    """Sentences for a kernel, laid out as in a `PackedSide`."""

    text: Array
    spans: Offsets  # [sentence, first or end] -> byte


def spanned(sides: Sequence[Text]) -> Spanned:
    if packed := PackedSide.of(sides):
        return Spanned(np.frombuffer(packed.text, np.uint8), np.ascontiguousarray(packed.spans))
    text, starts = joined(sides)
    return Spanned(text, np.column_stack([starts[:-1], starts[1:]]))


@subkernel
def find(text: Array, at: int, token: Array) -> int:
    """Where `token` first begins, from `at` on."""
    matched = 0
    while matched < len(token) and at + len(token) <= len(text):
        if text[np.uint64(at + matched)] == token[np.uint64(matched)]:
            matched += 1
        else:
            at, matched = at + 1, 0
    return at


@subkernel
def next_chunk(text: Array, at: int) -> tuple[int, int]:
    """The span of the next stretch between spaces or tabs, which is empty after the last."""
    while at < len(text) and text[np.uint64(at)] in (SPACE, TAB):
        at += 1
    end = at
    while end < len(text) and text[np.uint64(end)] not in (SPACE, TAB):
        end += 1
    return at, end
