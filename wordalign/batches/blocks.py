"""Cutting a stream of pairs into blocks, each of which is one thread's work at a time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple, cast

from wordalign.grouped import groups_of
from wordalign.text.packed import PackedPairs
from wordalign.text.pairs import Pair
from wordalign.text.tokenizer import Text


class BlockSize(NamedTuple):
    """A block ends at whichever comes first. A token of a list counts as one character, and so does
    a byte of packed pairs."""

    pairs: int
    characters: int


ORDINARY = BlockSize(6000, 1 << 20)
SMALL = BlockSize(30, 5000)  # For a slow model, so that a short job keeps every thread busy.
LARGE = BlockSize(18_000, 3 << 20)  # For work so quick that handing it to a thread shows.


class Block(NamedTuple):
    sources: Sequence[Text]
    targets: Sequence[Text]


def blocks(pairs: Iterable[Pair], most: BlockSize = ORDINARY) -> Iterator[Block]:
    def stays_packed(group: Iterable[Pair]) -> bool:
        return isinstance(group, PackedPairs) and _fits(len(group), len(group.text), most)

    for are_packed, groups in groupby(groups_of(pairs), stays_packed):
        if are_packed:
            yield from _group_by_group(cast(Iterator[PackedPairs], groups), most)
        else:
            yield from _pair_by_pair(chain.from_iterable(groups), most)


def _fits(pairs: int, characters: int, most: BlockSize) -> bool:
    return pairs <= most.pairs and characters <= most.characters


def _group_by_group(groups: Iterator[PackedPairs], most: BlockSize) -> Iterator[Block]:
    waiting: list[PackedPairs] = []
    pairs = size = 0
    for group in groups:
        if not _fits(pairs + len(group), size + len(group.text), most):
            yield Block(*PackedPairs.joined(waiting).sides())
            waiting, pairs, size = [], 0, 0
        waiting.append(group)
        pairs, size = pairs + len(group), size + len(group.text)
    yield Block(*PackedPairs.joined(waiting).sides())


def _pair_by_pair(pairs: Iterator[Pair], most: BlockSize) -> Iterator[Block]:
    most_pairs, most_characters = most
    while True:
        sources, targets, size = [], [], 0
        for source, target in islice(pairs, most_pairs):
            sources.append(source)
            targets.append(target)
            size += len(source) + len(target)
            if size > most_characters:
                break
        if not sources:
            return
        yield Block(sources, targets)
