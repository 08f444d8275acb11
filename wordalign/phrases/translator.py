"""A trained model at work as a translator."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, starmap
from os import PathLike
from typing import Any, NamedTuple, Self

from wordalign.aligning.aligner import Aligner, trained_model
from wordalign.errors import LimitError, WordalignError
from wordalign.grouped import look_ahead
from wordalign.limits import (
    DEFAULT_BEAM,
    DEFAULT_DISTORTION,
    MAX_BEAM,
    MAX_DISTORTION,
    MAX_N_BEST,
    MAX_TOKENS,
)
from wordalign.models.file.phrases import Weights
from wordalign.parallel import blocks_of, ordered_map, thread_count
from wordalign.phrases import drafts, writing
from wordalign.phrases.phrase_pairs import Phrase
from wordalign.text.detection import SAMPLE_PAIRS, detect_splitting
from wordalign.text.tokenizer import Splitting, Text, Token, as_string, locate, split

logger = logging.getLogger(__name__)

_BLOCK_SENTENCES = 16

GLOSS_NOTICE = (
    "The model has no phrases, so this is a word-for-word gloss. Train with --phrases to translate."
)


class Segment(NamedTuple):
    """One phrase of a translation, and where it came from."""

    source: Phrase
    target: Phrase
    unknown: bool  # The model has no translation, so the token was passed through.


class Translation(NamedTuple):
    text: str
    score: float  # Higher is better, among the translations of one sentence.
    phrases: list[Segment]  # in the order of `text`
    features: dict[str, float]  # What the weights multiply. A gloss has none.


class Translator:
    """Phrase-based translation, or a word-for-word gloss if the model has no phrases.

    Threads may share it.
    """

    def __init__(self, aligner: Aligner) -> None:
        self._trained = trained_model(aligner, "translate")
        phrases = self._trained.phrases
        self._knows_case = phrases is not None and any(
            form != form.lower() for form in phrases.forms
        )

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        return cls(Aligner.load(path))

    @property
    def has_phrases(self) -> bool:
        return self._trained.phrases is not None

    def translate(
        self,
        source: Text,
        *,
        n_best: int = 1,
        beam: int = DEFAULT_BEAM,
        distortion_limit: int = DEFAULT_DISTORTION,
        gloss: bool = False,
        max_tokens: int = MAX_TOKENS,
        tokenize: str = "auto",
    ) -> list[Translation]:
        """From 1 to `n_best` different translations of a sentence, best first.

        `beam` is the size of a stack, and `distortion_limit` the longest jump in the source.
        Raw text gives raw text, and tokenised text or a list gives tokens with spaces between.
        Raises `LimitError` if there are more than `max_tokens` tokens to decode.
        """
        _check_range("n_best", n_best, 1, MAX_N_BEST)
        _check_range("beam", beam, 1, MAX_BEAM)
        _check_range("distortion_limit", distortion_limit, 0, MAX_DISTORTION)
        splitting, phrases = Splitting(tokenize), self._trained.phrases
        words = self._trained.tokens(0, source, splitting)
        if gloss or phrases is None or not words:
            found = [drafts.gloss(self._trained, words)]
            knows_case = self._trained.target.keep_case
        elif len(words) > max_tokens:
            raise LimitError(
                f"The source has {len(words):,} tokens, and the limit is {max_tokens:,}."
                " Split it into sentences."
            )
        else:
            found = list(drafts.decode(phrases, words, n_best, beam, distortion_limit))
            knows_case = self._knows_case
        tokens, raw = locate(source, words), self._is_raw(source, words, splitting)
        written = (
            self._written(draft, as_string(source), tokens, raw, knows_case) for draft in found
        )
        distinct: dict[str, Translation] = {}
        for translation in written:
            distinct.setdefault(translation.text, translation)
        return list(distinct.values())

    def translate_corpus(
        self,
        sources: Iterable[Text],
        *,
        tokenize: str = "auto",
        threads: int | None = None,
        **options: Any,
    ) -> Iterator[list[Translation]]:
        """`translate`, with its options, for each sentence in order, in constant memory.

        The first sentences show whether the text is tokenised. One that is over `max_tokens` is
        glossed, with a warning.
        """
        if isinstance(sources, str):
            raise WordalignError("Give a list of sentences. `translate` takes a single one.")
        if not (options.get("gloss") or self.has_phrases):
            logger.warning("%s", GLOSS_NOTICE)
        sample, sources = look_ahead(sources, SAMPLE_PAIRS)
        lines = map(as_string, sample)
        if 2 * sum("|||" in line or "\t" in line.strip() for line in lines) > len(sample):
            logger.warning(
                "Most lines hold ||| or a tab, and are translated whole. Give one side alone."
            )
        options["tokenize"] = source_splitting(self._trained.splitting, sample, tokenize)
        glossing: dict[str, Any] = options | {"gloss": True}

        def translate(number: int, source: Text) -> list[Translation]:
            try:
                return self.translate(source, **options)
            except LimitError as error:
                logger.warning("Line %d is only glossed. %s", number, error)
                return self.translate(source, **glossing)

        blocks = blocks_of(enumerate(sources, start=1), _BLOCK_SENTENCES)
        return chain.from_iterable(
            ordered_map(
                lambda block: list(starmap(translate, block)), blocks, thread_count(threads)
            )
        )

    def _written(
        self, draft: drafts.Draft, source: str, tokens: Sequence[Token], raw: bool, knows_case: bool
    ) -> Translation:
        words = writing.with_capitals(draft.steps, tokens, knows_case, self._trained.rules)
        text, placed = writing.spaced(words, draft.steps, tokens, raw)
        segments, first = [], 0
        for step in draft.steps:
            target = Phrase.of(text, placed, first, first := first + len(step.words))
            segments.append(
                Segment(Phrase.of(source, tokens, step.first, step.end), target, step.unknown)
            )
        features = dict(zip(Weights._fields, draft.features.tolist(), strict=False))
        return Translation(text, draft.score, segments, features)

    def _is_raw(self, source: Text, words: Sequence[str], splitting: Splitting) -> bool:
        if not isinstance(source, str) or splitting is Splitting.SPACE:
            return False
        if Splitting.UNICODE in (splitting, self._trained.splitting[1], detect_splitting([source])):
            return True
        # One sentence is little to detect from, but a mark on its last word gives it away.
        return bool(words) and words[-1] != split(source, Splitting.SPACE)[-1]


def source_splitting(trained: Iterable[str], sample: Iterable[Text], tokenize: str) -> Splitting:
    """Tokenised text is left alone if both sides were `trained` on such text."""
    if tokenize == Splitting.AUTO and {*trained, detect_splitting(sample)} == {Splitting.SPACE}:
        return Splitting.SPACE
    return Splitting(tokenize)


def _check_range(name: str, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise WordalignError(f"{name} must be from {least} to {most:,}, not {value}.")
