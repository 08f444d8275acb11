"""Scoring links against gold links (Och and Ney 2003)."""

from collections.abc import Iterable
from typing import NamedTuple

LinkSet = frozenset[tuple[int, int]]


class GoldLinks(NamedTuple):
    sure: LinkSet
    possible: LinkSet  # includes the sure links


class Scores(NamedTuple):
    """Fractions, over all links of the corpus."""

    precision: float
    recall: float
    f1: float
    aer: float

    def __str__(self) -> str:
        return (
            f"precision {self.precision:.1%}  recall {self.recall:.1%}"
            f"  F1 {self.f1:.1%}  AER {self.aer:.1%}"
        )


def score(predicted: Iterable[Iterable[tuple[int, int]]], gold: Iterable[GoldLinks]) -> Scores:
    made = sure = made_sure = made_possible = 0
    for links, right in zip(map(frozenset, predicted), gold, strict=True):
        made += len(links)
        sure += len(right.sure)
        made_sure += len(links & right.sure)
        made_possible += len(links & right.possible)
    precision, recall = _ratio(made_possible, made), _ratio(made_sure, sure)
    f1 = _ratio(2 * precision * recall, precision + recall)
    return Scores(precision, recall, f1, 1 - _ratio(made_sure + made_possible, made + sure))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
