"""Aligning, scoring and filtering a whole corpus, as the commands do.

`Aligner.align_stream` takes each pair by itself. These calls first look at the corpus: whether it
is tokenised, in subword pieces, or the wrong way round.
"""

import logging
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import tee
from typing import Any

from wordalign.aligning.aligner import Aligner, oriented_model
from wordalign.aligning.alignment import Alignment
from wordalign.aligning.joining import Joiner
from wordalign.aligning.results import Results
from wordalign.aligning.sides import warn_if_swapped
from wordalign.batches.blocks import Block, blocks
from wordalign.errors import WordalignError
from wordalign.grouped import Grouped, groups_of
from wordalign.limits import MAX_TOKENS
from wordalign.links.methods import DEFAULT_MAX_DISTANCE, Method
from wordalign.text.detection import choose_splitting
from wordalign.text.pairs import Pair, Pairs, Tally, checked
from wordalign.text.tokenizer import Splitting

logger = logging.getLogger(__name__)

NO_LINKS = "Left without links"


def align_corpus(
    aligner: Aligner,
    pairs: Iterable[Pair],
    *,
    method: str | None = None,
    threshold: float | None = None,
    max_distance: int = DEFAULT_MAX_DISTANCE,
    tokenize: str | tuple[str, str] = "auto",
    pieces: str = "auto",
    max_tokens: int = MAX_TOKENS,
    threads: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Alignment]:
    """One result for each pair, in order, in constant memory.

    Text in SentencePiece or BPE `pieces` is aligned as words, and its links count the pieces.
    Swapped sides get a warning, and so do pairs over `max_tokens`. `scheduler` is the address of a
    Dask cluster to align on.
    """
    decoding = {
        "method": None if method is None else Method(method),
        "threshold": threshold,
        "max_distance": max_distance,
    }
    return _aligned(
        aligner, pairs, decoding, NO_LINKS, tokenize, pieces, max_tokens, threads, scheduler
    )


def score_corpus(aligner: Aligner, pairs: Iterable[Pair], **options: Any) -> Iterator[float]:
    """From 0 to 1 for each pair: how likely its sides are to be translations of each other.

    The options are those of `align_corpus`, but for the three that choose links.
    """
    # No link passes this threshold, so no time goes into writing links or mapping them back.
    alignments = _aligned(aligner, pairs, {"threshold": 1.0}, "Scored 0", **options)
    return (score for group in groups_of(alignments) for score in _scores_of(group))


def _scores_of(group: Iterable[Alignment]) -> Iterable[float]:
    return group.scores.tolist() if isinstance(group, Results) else (one.score for one in group)


def filter_corpus(
    aligner: Aligner, pairs: Iterable[Pair], keep: float = 0.5, **options: Any
) -> Iterator[Pair]:
    """The pairs whose score is at least `keep`. The options are those of `score_corpus`."""
    if not 0 <= keep <= 1:
        raise WordalignError(f"keep must be from 0 to 1, not {keep}.")
    pairs = checked(pairs)
    to_score, to_keep = tee(pairs)
    return _kept(to_keep, score_corpus(aligner, Pairs(to_score, pairs.unit), **options), keep)


def _kept(pairs: Iterable[Pair], scores: Iterable[float], least: float) -> Iterator[Pair]:
    kept = total = 0
    for score, pair in zip(scores, pairs, strict=True):
        total += 1
        if round(score, 4) >= least:  # As `wordalign score` would print it.
            kept += 1
            yield pair
    logger.info("Kept %s of %s.", f"{kept:,}", f"{total:,} pair{'s' * (total != 1)}")


def _aligned(
    aligner: Aligner,
    pairs: Iterable[Pair],
    decoding: dict[str, Any],
    if_overlong: str,
    tokenize: str | tuple[str, str] = "auto",
    pieces: str = "auto",
    max_tokens: int = MAX_TOKENS,
    threads: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Alignment]:
    joiner = Joiner(pairs, pieces, max_tokens)
    warn_if_swapped(oriented_model(aligner), joiner.first_words())
    words: Iterable[Pair] = joiner.words_to_align()
    if tokenize == Splitting.AUTO and Splitting.SPACE in aligner.tokenize:
        words, found = choose_splitting(words, Splitting.AUTO)
        tokenize = splitting_for(aligner, found)
    options: dict[str, Any] = decoding | {"tokenize": tokenize, "max_tokens": max_tokens}
    if scheduler:
        alignments = _on_cluster(scheduler, aligner, words, options)
    else:
        alignments = aligner.align_stream(words, threads=threads, **options)
    overlong = Tally(pairs)
    return joiner.between_pieces(reporting_overlong(alignments, overlong, max_tokens, if_overlong))


def splitting_for(aligner: Aligner, found: tuple[Splitting, Splitting]) -> tuple[str, str]:
    """How to split text that was `found` to be tokenised (SPACE) or raw, on each side.
    Tokenised text is left alone if the model was trained on such text."""
    source, target = (
        Splitting.SPACE if text == trained == Splitting.SPACE else Splitting.AUTO
        for text, trained in zip(found, aligner.tokenize, strict=True)
    )
    return source, target


def reporting_overlong(
    alignments: Iterable[Alignment], overlong: Tally, limit: int, outcome: str = NO_LINKS
) -> Iterator[Alignment]:
    """Passes them on, and then warns once of all that were over the limit."""
    passed = 0

    def one_by_one(group: Iterable[Alignment]) -> Iterator[Alignment]:
        nonlocal passed
        for alignment in group:
            passed += 1
            if alignment.error:
                overlong.add(passed)
            yield alignment

    def groups() -> Iterator[Iterable[Alignment]]:
        nonlocal passed
        for group in groups_of(alignments):
            if isinstance(group, Results) and not any(group.errors):
                passed += len(group.errors)
                yield group
            else:
                yield one_by_one(group)
        if overlong.count:
            fault = overlong.describe(f"with over {limit:,} tokens a side")
            logger.warning("%s: %s. --max-tokens raises the limit.", outcome, fault)

    return Grouped(groups())


def _on_cluster(
    scheduler: str, aligner: Aligner, pairs: Iterable[Pair], options: dict[str, Any]
) -> Iterator[Alignment]:
    if "encoder" in oriented_model(aligner).stored.model.wrappers():
        raise WordalignError(
            "A model with an encoder cannot run on a cluster. Leave out --scheduler."
        )
    from wordalign.cluster import Cluster  # It needs the extra `dask`.

    with Cluster(scheduler) as cluster:
        for alignments in cluster.map(partial(_align_block, aligner, options), blocks(pairs)):
            yield from alignments


def _align_block(aligner: Aligner, options: dict[str, Any], block: Block) -> list[Alignment]:
    return aligner.align_batch(zip(*block, strict=True), threads=1, **options)
