"""All that a model file holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wordalign.batches.respacing import segment_all
from wordalign.batches.tensors import Tensors
from wordalign.links.methods import Method
from wordalign.models.base import Model
from wordalign.models.file.phrases import StoredPhrases
from wordalign.models.sharing import HasArrays
from wordalign.text.rules import Rules
from wordalign.text.tokenizer import Splitting, Text, split
from wordalign.text.vocabulary import Vocabulary


@dataclass(frozen=True)
class TrainedModel(HasArrays):
    type: str
    model: Model
    source: Vocabulary
    target: Vocabulary
    splitting: tuple[Splitting, Splitting]  # how the training text's two sides were split
    method: Method
    threshold: float
    training: dict[str, Any]  # options and corpus counts, for the record
    finished: bool = True
    phrases: StoredPhrases | None = None
    languages: tuple[str, str] | None = None  # codes such as "es" and "pt-br", if they are known
    shared_arrays = ("model", "phrases")

    @property
    def rules(self) -> Rules:
        return self.source.rules

    def segment(
        self, side: int, texts: Sequence[Text], splitting: Splitting = Splitting.AUTO
    ) -> Sequence[Text]:
        """Sources (0) or targets (1), with spaces between their tokens. AUTO follows the model."""
        if splitting is Splitting.AUTO and self.splitting[side] is Splitting.UNICODE:
            splitting = Splitting.UNICODE
        return segment_all(texts, splitting, (self.source, self.target)[side], self.rules)

    def tokens(self, side: int, text: Text, splitting: Splitting = Splitting.AUTO) -> Sequence[str]:
        """The same for one sentence, as a list."""
        return split(self.segment(side, [text], splitting)[0], Splitting.SPACE)

    def header(self) -> dict[str, Any]:
        extras = self.model.wrappers() | (
            {"phrases": self.phrases.header()} if self.phrases else {}
        )
        text: dict[str, Any] = {}
        if self.rules is not Rules.CHARACTERS:
            text["text_rules"] = self.rules.value
        if self.languages:
            text["languages"] = dict(zip(("source", "target"), self.languages, strict=True))
        is_third = text or "encoders" in extras.get("encoder", {})
        return {
            "format_version": 3 if is_third else 2 if extras else 1,
            "type": self.type,
            "method": self.method.value,
            "threshold": self.threshold,
            "tokenize": {"source": self.splitting[0].value, "target": self.splitting[1].value},
            "keep_case": self.source.keep_case,
            **text,
            "training": self.training,
            **extras,
        }

    def tensors(self) -> Tensors:
        tensors = Tensors()
        tensors.put_strings("source.words", self.source.words)
        tensors.put_strings("target.words", self.target.words)
        self.model.write(tensors)
        if self.phrases:
            self.phrases.write(tensors)
        return tensors
