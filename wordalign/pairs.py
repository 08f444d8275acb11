"""Catching input that only looks like pairs."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice

from wordalign.errors import WordalignError
from wordalign.text.tokenizer import Text


def checked(pairs: Iterable[tuple[Text, Text]]) -> Iterator[tuple[Text, Text]]:
    """A dictionary or a short string would unpack into two sides without an error."""
    pairs = iter(pairs)
    first = list(islice(pairs, 1))
    if first and isinstance(first[0], Mapping | str):
        raise WordalignError(f"Each pair must be (source, target), not {type(first[0]).__name__}.")
    return chain(first, pairs)
