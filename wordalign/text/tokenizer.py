"""Splitting text into tokens, without losing where each came from."""

from collections.abc import Container, Sequence
from enum import StrEnum
from typing import NamedTuple, NoReturn

from wordalign.errors import WordalignError
from wordalign.text.rules import LATEST, Rules
from wordalign.text.segmenting import CHUNK, Spacer, by_rules, like_known, raw_tokens, segmented

Text = str | Sequence[str]
"""One side of a pair: a string to split, or tokens to use as given."""


class Token(NamedTuple):
    """`text` is the caller's string from `start` up to `end`, counted in code points."""

    text: str
    start: int
    end: int


class Splitting(StrEnum):
    AUTO = "auto"  # Asks for a choice between the other two.
    SPACE = "space"
    UNICODE = "unicode"

    @classmethod
    def _missing_(cls, value: object) -> NoReturn:
        raise WordalignError(f"Unknown tokenization {value!r}. Choose one of: {', '.join(cls)}.")


def as_string(text: Text) -> str:
    """What offsets count in: a list is its tokens joined by single spaces."""
    return text if isinstance(text, str) else " ".join(text)


def split_on_spaces(text: str) -> list[str]:
    """As in fast_align, only space and tab separate tokens: a no-break space does not."""
    return text.split() if text.isprintable() else CHUNK.findall(text)


def split(text: Text, splitting: Splitting, rules: Rules = LATEST) -> Sequence[str]:
    if not isinstance(text, str):
        return text
    return split_on_spaces(text) if splitting is Splitting.SPACE else raw_tokens(text, rules)


def segment(
    texts: Sequence[Text], splitting: Splitting, known: Container[str] = (), rules: Rules = LATEST
) -> Sequence[Text]:
    """`texts` with spaces put between the tokens of each string, so that a kernel can do the rest.
    AUTO splits raw or tokenised text the way that the words in `known` were split."""
    if splitting is Splitting.SPACE:
        return texts
    spacer = spacer_for(splitting, known, rules)
    return [segmented(text, spacer, rules) if isinstance(text, str) else text for text in texts]


def spacer_for(splitting: Splitting, known: Container[str], rules: Rules) -> Spacer:
    return like_known(known, rules) if splitting is Splitting.AUTO else by_rules(rules)


def locate(text: Text, tokens: Sequence[str]) -> list[Token]:
    """Find `tokens`, which were split from `text`. A list counts as joined by single spaces."""
    located: list[Token] = []
    end = 0
    for token in tokens:
        start = text.index(token, end) if isinstance(text, str) else end + bool(located)
        end = start + len(token)
        located.append(Token(token, start, end))
    return located
