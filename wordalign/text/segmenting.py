"""Splitting raw text, by the rules alone or the way that a model's known words were split."""

import re
from collections.abc import Callable, Container, Iterator
from functools import cache, partial

import regex

from wordalign.text import placeholders
from wordalign.text.memo import Memo
from wordalign.text.patterns import LETTER, token_pattern
from wordalign.text.rules import Rules
from wordalign.text.unspaced import dictionary_words

CHUNK = re.compile(r"[^ \t]+")

# But for a few placeholders, no token holds a space or depends on what is beyond one, so each chunk
# can be split by itself. Most are plain letters or one mark, and so are a token already. This
# passes over a run of those, several times as fast as `token_pattern` would, and takes the chunk
# after it. A run is bounded, because each repeat takes memory unless it is possessive, which
# Python 3.11.2 gets wrong for a group.
_PLAIN_LETTERS = "".join(regex.findall(LETTER, "".join(map(chr, range(0x700))), regex.VERSION1))
_RUN_AND_CHUNK = re.compile(rf"((?:(?:[{_PLAIN_LETTERS}]++|[!-~]|)[ \t]){{0,200}})([^ \t]*+)")
_WITH_SPACES = regex.compile(f"({placeholders.WITH_SPACES})", regex.VERBOSE)

# The most pieces that are joined in search of a known word. Thai needs the most.
_LONGEST_JOIN = 12
_IDEOGRAPHS = regex.compile(r"\p{Han}+")

Spacer = Callable[[str], str]
"""Puts spaces between the tokens of a chunk of text that has none."""


def raw_tokens(text: str, rules: Rules) -> list[str]:
    tokens: list[str] = []
    # By default, `regex` hands the GIL to another thread for each match, which takes far longer.
    for match in token_pattern(rules).finditer(text, concurrent=False):
        tokens += dictionary_words(match[0]) if match.lastgroup else [match[0]]
    return tokens


@cache
def by_rules(rules: Rules) -> Spacer:
    return Memo(lambda chunk: " ".join(raw_tokens(chunk, rules))).__getitem__


def like_known(known: Container[str], rules: Rules) -> Spacer:
    return partial(_like_known, known, rules)


def segmented(text: str, spacer: Spacer, rules: Rules) -> str | list[str]:
    """`text` with spaces between its tokens, or as a list if a token has a space in it."""
    if not has_token_with_space(text, rules):
        return respaced(text, spacer)
    return [
        token
        for place, part in enumerate(_WITH_SPACES.split(text))  # Every other one is a placeholder.
        for token in ([part] if place % 2 else CHUNK.findall(respaced(part, spacer)))
    ]


def has_token_with_space(text: str, rules: Rules) -> bool:
    if "{" not in text or rules is Rules.CHARACTERS:
        return False
    return any(" " in found or "\t" in found for found in _WITH_SPACES.findall(text))


def respaced(text: str, spacer: Spacer) -> str:
    result = "".join([run + spacer(chunk) for run, chunk in _RUN_AND_CHUNK.findall(text)])
    return text if result == text else result


def _like_known(known: Container[str], rules: Rules, chunk: str) -> str:
    if not chunk or chunk in known:
        return chunk
    return " ".join(_cut_known(word, known) for word in _join_known(chunk, known, rules))


def _cut_known(word: str, known: Container[str]) -> str:
    """Corpora disagree with the dictionary on where a compound of ideographs ends. One that is
    unknown, but made of known words, is cut into them."""
    if word in known or not _IDEOGRAPHS.fullmatch(word):
        return word
    parts, rest = [], word
    while size := next((size for size in range(len(rest), 0, -1) if rest[:size] in known), 0):
        parts.append(rest[:size])
        rest = rest[size:]
    return word if rest else " ".join(parts)


def _join_known(chunk: str, known: Container[str], rules: Rules) -> Iterator[str]:
    """Segment `chunk`, then join pieces into the longest known words, from the left."""
    spans, end = [], 0
    for token in raw_tokens(chunk, rules):
        start = chunk.index(token, end)
        end = start + len(token)
        spans.append((start, end))
    first = 0
    while first < len(spans):
        last = min(first + _LONGEST_JOIN, len(spans)) - 1
        while last > first and chunk[spans[first][0] : spans[last][1]] not in known:
            last -= 1
        yield chunk[spans[first][0] : spans[last][1]]
        first = last + 1
