"""A trained model at work."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from os import PathLike
from typing import Any, Self

from wordalign.aligning.alignment import Alignment
from wordalign.aligning.decoding import Decoding
from wordalign.aligning.lookup import look_up
from wordalign.aligning.orientation import OrientedModel
from wordalign.aligning.pipeline import Pipeline
from wordalign.aligning.sides import looks_swapped
from wordalign.batches.blocks import ORDINARY, SMALL, Block, blocks
from wordalign.errors import LimitError, WordalignError
from wordalign.grouped import Grouped
from wordalign.io.remote import as_path
from wordalign.limits import MAX_TOKENS
from wordalign.links.methods import DEFAULT_MAX_DISTANCE, Method
from wordalign.models import file
from wordalign.models.file.contents import TrainedModel
from wordalign.models.file.starter import find_model
from wordalign.parallel import ordered_map, thread_count
from wordalign.text.pairs import check_pair, checked
from wordalign.text.tokenizer import Splitting, Text


class Aligner:
    """Get one from `Aligner.load` or `trainer.train`. Threads may share it.

    Each side of a pair is a string, which is split the way the training text was, or a list of
    tokens, which is used as given. `method` and `threshold` default to the model's own, and a
    `threshold` alone asks for the method `posterior`.
    """

    def __init__(self, trained: TrainedModel, *, inverted: bool = False) -> None:
        if not isinstance(trained, TrainedModel):
            raise WordalignError(f"To open {trained!r:.60}, call Aligner.load.")
        self._model = OrientedModel(trained, inverted)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """`path` is a model file, or else the starter model's name: "es-en", or "en-es" for the
        same model inverted.

        Raises `ModelFileError` unless the file is whole and unaltered.
        """
        found, inverted = find_model(as_path(path))
        return cls(file.load(found), inverted=inverted)

    def inverted(self) -> Self:
        """The same model from its target to its source, in no more memory.

        Its links are the mirror of this one's, but the method `forward` still generates the target,
        and so mirrors `reverse`. It cannot translate, or be saved, updated or tuned.
        """
        return type(self)(self._model.stored, inverted=not self.is_inverted)

    @property
    def is_inverted(self) -> bool:
        return self._model.is_inverted

    def __repr__(self) -> str:
        model = self._model
        kind = model.stored.type + ", inverted" * model.is_inverted
        return f"<Aligner {kind}, {len(model.source):,} and {len(model.target):,} words>"

    def save(self, path: str | PathLike[str]) -> None:
        file.save(trained_model(self, "be saved"), as_path(path))

    @cached_property
    def info(self) -> dict[str, Any]:
        """The model's type, settings and size, and how it was trained."""
        model, stored = self._model, self._model.stored
        header = stored.header()
        described: dict[str, Any] = header | {
            "words": {"source": len(stored.source), "target": len(stored.target)},
            "checksum": file.checksum(header, stored.tensors()),
        }
        if not model.is_inverted:
            return described
        for name in described.keys() & {"tokenize", "languages", "words"}:
            sides = described[name]
            described[name] = {"source": sides["target"], "target": sides["source"]}
        return described | {"method": model.mirrored(stored.method).value, "inverted": True}

    @property
    def tokenize(self) -> tuple[str, str]:
        """How the source and the target were split in training: "space" or "unicode"."""
        return self._model.splitting

    @property
    def keep_case(self) -> bool:
        """Whether it tells upper from lower case."""
        return self._model.source.keep_case

    def lookup(
        self, f: str | None = None, e: str | None = None, *, limit: int = 10
    ) -> dict[str, Any]:
        """t(f|e) and t(e|f) for a source word `f` and a target word `e`, or the likeliest
        translations of one of them, in the form of `GET /t`. "<NULL>" is the empty word.
        A term of several tokens is looked up in the model's phrases."""
        return look_up(self._model, f, e, limit)

    def looks_swapped(self, pairs: Iterable[tuple[Text, Text]]) -> bool:
        """Whether the first pairs have the model's two languages the other way round.
        That takes a few sentences to show."""
        return looks_swapped(self._model, checked(pairs))

    def align(
        self,
        source: Text,
        target: Text,
        *,
        method: str | None = None,
        threshold: float | None = None,
        max_distance: int = DEFAULT_MAX_DISTANCE,
        matrix: bool = False,
        max_tokens: int = MAX_TOKENS,
    ) -> Alignment:
        """Align one pair. Raises `LimitError` if a side has more than `max_tokens` tokens."""
        pipeline = self._pipeline(method, threshold, max_distance, matrix, max_tokens)
        check_pair((source, target))
        (results,) = pipeline.align(Block([source], [target]))
        (alignment,) = results
        if alignment.error:
            raise LimitError(alignment.error)
        return alignment

    def align_batch(self, pairs: Iterable[tuple[Text, Text]], **options: Any) -> list[Alignment]:
        """`align_stream` as a list."""
        return list(self.align_stream(pairs, **options))

    def align_stream(
        self,
        pairs: Iterable[tuple[Text, Text]],
        *,
        method: str | None = None,
        threshold: float | None = None,
        max_distance: int = DEFAULT_MAX_DISTANCE,
        matrix: bool = False,
        max_tokens: int = MAX_TOKENS,
        tokenize: str | tuple[str, str] = "auto",
        threads: int | None = None,
    ) -> Iterator[Alignment]:
        """One result for each pair, in order, in constant memory.

        A pair with more than `max_tokens` tokens on a side gets no links and an `error`.
        `tokenize` may be "space" or "unicode" to override the model, for both sides or for each.
        """
        modes = (tokenize, tokenize) if isinstance(tokenize, str) else tokenize
        splitting = Splitting(modes[0]), Splitting(modes[1])
        pipeline = self._pipeline(method, threshold, max_distance, matrix, max_tokens, splitting)
        work = blocks(checked(pairs), SMALL if self._model.stored.model.slow else ORDINARY)
        results = ordered_map(pipeline.align, work, thread_count(threads))
        return Grouped(chain.from_iterable(results))

    def _pipeline(
        self,
        method: str | None,
        threshold: float | None,
        max_distance: int,
        matrix: bool,
        max_tokens: int,
        splitting: tuple[Splitting, Splitting] = (Splitting.AUTO, Splitting.AUTO),
    ) -> Pipeline:
        model, stored = self._model, self._model.stored
        if method is None and threshold is not None:
            method = Method.POSTERIOR
        decoding = Decoding(
            stored.method if method is None else model.mirrored(Method(method)),
            stored.threshold if threshold is None else threshold,
            max_distance,
        )
        if not 0 <= decoding.threshold <= 1:
            raise WordalignError(f"threshold must be from 0 to 1, not {threshold}.")
        return Pipeline(model, decoding, splitting, max_tokens, matrix)


def oriented_model(aligner: Aligner) -> OrientedModel:
    """The model inside, for code that works either way round. Neither this nor `trained_model` is
    part of the public interface."""
    if not isinstance(aligner, Aligner):
        raise WordalignError(f"Give an Aligner, not {aligner!r:.60}. Aligner.load opens a model.")
    return aligner._model


def trained_model(aligner: Aligner, purpose: str = "be used for this") -> TrainedModel:
    """The inverse of `Aligner(trained)`, for code that builds on a model. It refuses an inverted
    one, whose sides that code would mix up. `purpose` is for that error."""
    model = oriented_model(aligner)
    if model.is_inverted:
        raise WordalignError(
            f"An inverted model cannot {purpose}. Use it the way round that it was trained, or"
            " train one with the two sides exchanged."
        )
    return model.stored
