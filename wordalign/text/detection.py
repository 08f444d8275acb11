"""Telling tokenised text from raw text."""

import logging
from collections.abc import Iterable, Iterator

import regex

from wordalign.grouped import look_ahead
from wordalign.text.tokenizer import Splitting, Text
from wordalign.text.unspaced import UNSPACED

logger = logging.getLogger(__name__)

SAMPLE_PAIRS = 2000

_ATTACHED_PUNCTUATION = regex.compile(r"[\p{L}\p{M}\p{N}][.,;:!?\u060c\u061f\u0964](?!\S)")
_FREE_PUNCTUATION = regex.compile(r"(?<!\S)[.,;:!?\u060c\u061f\u0964](?!\S)")
_UNSPACED_RUN = regex.compile(rf"[{UNSPACED}][\p{{M}}{UNSPACED}]*")
_ATTACHED_WIDE_PUNCTUATION = regex.compile(r"\S[\u3001\u3002\uff01\uff0c\uff1f]")
_FREE_WIDE_PUNCTUATION = regex.compile(r"(?<!\S)[\u3001\u3002\uff01\uff0c\uff1f]")
# Segmented Chinese or Japanese has words of two or three such characters, and Thai of five.
_LONGEST_MEAN_WORD_BYTES = 18


def detect_splitting(texts: Iterable[Text]) -> Splitting:
    """SPACE for text that is already tokenised, UNICODE for raw text."""
    sample = "\n".join(text for text in texts if isinstance(text, str))
    attached = _ATTACHED_PUNCTUATION.findall(sample) + _ATTACHED_WIDE_PUNCTUATION.findall(sample)
    free = _FREE_PUNCTUATION.findall(sample) + _FREE_WIDE_PUNCTUATION.findall(sample)
    runs = _UNSPACED_RUN.findall(sample)
    unsegmented = len("".join(runs).encode()) > _LONGEST_MEAN_WORD_BYTES * len(runs)
    # Short phrases show it in another way: nearly every line is such text without a space.
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    solid = sum(1 for line in lines if " " not in line and _UNSPACED_RUN.search(line))
    unsegmented |= solid > 0.8 * len(lines)
    return Splitting.UNICODE if unsegmented or len(attached) > len(free) else Splitting.SPACE


def choose_splitting(
    pairs: Iterable[tuple[Text, Text]], tokenize: str
) -> tuple[Iterator[tuple[Text, Text]], tuple[Splitting, Splitting]]:
    """How to split each side. The pairs are handed back, because `auto` reads the first ones."""
    if (chosen := Splitting(tokenize)) is not Splitting.AUTO:
        return iter(pairs), (chosen, chosen)
    sample, pairs = look_ahead(pairs, SAMPLE_PAIRS)
    source = detect_splitting(pair[0] for pair in sample)
    target = detect_splitting(pair[1] for pair in sample)
    found = {
        Splitting.SPACE: "tokenised, so split on spaces",
        Splitting.UNICODE: "raw, so segmented",
    }
    if source is not target:
        logger.info("The source is %s. The target is %s.", found[source], found[target])
    elif sample:
        logger.info("The text is %s.", found[source])
    return pairs, (source, target)
