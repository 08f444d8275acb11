"""Segmenting many sentences at once.

The rules split each chunk, a stretch between spaces, by itself and in Python. So only the distinct
chunks go through them, and a kernel puts the sentences together again.
"""

from collections.abc import Container, Sequence

import numpy as np

from wordalign.arrays import Array, Ids, Offsets
from wordalign.batches.numbering import numbered
from wordalign.batches.utf8 import Spanned, next_chunk, spanned
from wordalign.kernels import kernel
from wordalign.text.packed import PackedSide
from wordalign.text.rules import Rules
from wordalign.text.segmenting import has_token_with_space, respaced
from wordalign.text.tokenizer import Splitting, Text, segment, spacer_for

# Fewer sentences share too few words to make up for numbering them.
_LEAST_SENTENCES = 200


def segment_all(
    texts: Sequence[Text], splitting: Splitting, known: Container[str], rules: Rules
) -> Sequence[Text]:
    """What `segment` gives."""
    is_worth_it = splitting is not Splitting.SPACE and len(texts) >= _LEAST_SENTENCES
    if not is_worth_it or not (side := PackedSide.of(texts)):
        return segment(texts, splitting, known, rules)
    chunks = numbered(side)
    distinct = "\t".join(chunks.strings())
    if "{" in distinct and any(has_token_with_space(text, rules) for text in side):
        return segment(texts, splitting, known, rules)
    spaced = respaced(distinct, spacer_for(splitting, known, rules))
    if spaced == distinct:
        return texts

    replacements = spanned(spaced.split("\t"))
    sizes = replacements.spans[:, 1] - replacements.spans[:, 0]
    most = len(side.text) + int(sizes.take(chunks.tokens).sum())
    text, spans = np.empty(most, np.uint8), np.empty((len(side), 2), np.int64)
    _replace_chunks(spanned(side), chunks.tokens, replacements, text, spans)
    return PackedSide(text[: spans[-1, 1]].tobytes(), spans)


@kernel
def _replace_chunks(
    sentences: Spanned, chunks: Ids, replacements: Spanned, text: Array, spans: Offsets
) -> None:
    """`chunks` is [chunk of the sentences] -> its replacement. The spaces between them are kept."""
    size = count = 0
    for sentence in range(len(spans)):
        line = sentences.text[sentences.spans[sentence, 0] : sentences.spans[sentence, 1]]
        spans[sentence, 0], at = size, 0
        while at < len(line):
            first, end = next_chunk(line, at)
            for byte in line[at:first]:
                text[size], size = byte, size + 1
            if first < end:
                span, count = replacements.spans[chunks[count]], count + 1
                for byte in replacements.text[span[0] : span[1]]:
                    text[size], size = byte, size + 1
            at = end
        spans[sentence, 1] = size
