"""Giving the distinct tokens of some sentences a number each, in order of appearance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wordalign.arrays import Array, Ids, Offsets
from wordalign.batches.token_table import Tokens, TokenTable, extended, number_of
from wordalign.batches.utf8 import SPACE, TAB, spanned
from wordalign.kernels import kernel
from wordalign.text.packed import PackedSide
from wordalign.text.tokenizer import Splitting, Text, split

# Fewer sentences than this are numbered sooner in Python than a kernel's arrays are set up.
_LEAST_FOR_KERNEL = 4


class Numbered(NamedTuple):
    tokens: Ids  # [token] -> word
    starts: Offsets  # [sentence + 1] -> token
    words: Tokens | list[str]

    def strings(self) -> list[str]:
        return self.words.strings() if isinstance(self.words, Tokens) else self.words

    def encoded(self) -> Tokens:
        return self.words if isinstance(self.words, Tokens) else Tokens.of(self.words)


def numbered(texts: Sequence[Text]) -> Numbered:
    if len(texts) >= _LEAST_FOR_KERNEL and (result := _number_in_kernel(texts)):
        return result
    numbers: dict[str, int] = {}
    tokens: list[int] = []
    starts = [0]
    for text in texts:
        tokens += [
            numbers.setdefault(token, len(numbers)) for token in split(text, Splitting.SPACE)
        ]
        starts.append(len(tokens))
    return Numbered(
        np.fromiter(tokens, np.int32, len(tokens)), np.array(starts, np.int64), list(numbers)
    )


def _number_in_kernel(texts: Sequence[Text]) -> Numbered | None:
    """None if packing the texts would change their tokens."""
    if packed := PackedSide.of(texts):
        return _number_packed(packed)
    return None if any(isinstance(text, str) for text in texts) else _number_lists(texts)


def _number_lists(texts: Sequence[Sequence[str]]) -> Numbered | None:
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    packed = PackedSide.of(list(map(" ".join, texts)))
    spaces = np.maximum(lengths - 1, 0).sum()
    if not packed or packed.text.count(SPACE) != spaces or TAB in packed.text:
        return None
    result = _number_packed(packed)
    return result if len(result.tokens) == lengths.sum() else None  # No token was empty.


def _number_packed(packed: PackedSide) -> Numbered:
    text, spans = spanned(packed)
    most = int(np.count_nonzero(text <= SPACE)) + len(spans)  # Such a byte or a span ends a token.
    tokens, starts = np.empty(most, np.int32), np.zeros(len(spans) + 1, np.int64)
    table = TokenTable.with_room(most, len(text) + len(spans))  # It adds a newline to each.
    _number(text, spans, table, tokens, starts)
    return Numbered(tokens[: starts[-1]], starts, table.tokens())


@kernel
def _number(text: Array, spans: Offsets, table: TokenTable, tokens: Ids, starts: Offsets) -> None:
    count = 0
    for sentence in range(len(spans)):
        line = text[spans[sentence, 0] : spans[sentence, 1]]
        start, key = 0, np.uint64(0)
        for end in range(len(line) + 1):
            byte = line[end] if end < len(line) else np.uint8(SPACE)
            if byte != SPACE and byte != TAB:
                key = extended(key, byte)
                continue
            if end > start:
                tokens[count] = number_of(table, line[start:end], key)
                count += 1
            start, key = end + 1, np.uint64(0)
        starts[sentence + 1] = count
