"""The ways of choosing links."""

from enum import StrEnum
from typing import NoReturn

from wordalign.errors import WordalignError

DEFAULT_MAX_DISTANCE = 2


class Method(StrEnum):
    POSTERIOR = "posterior"
    FORWARD = "forward"
    REVERSE = "reverse"
    INTERSECTION = "intersection"
    UNION = "union"
    GROW = "grow"
    GROW_FINAL = "grow-final"
    GROW_DIAG = "grow-diag"
    GROW_DIAG_FINAL = "grow-diag-final"
    GROW_DIAG_FINAL_AND = "grow-diag-final-and"
    GROW_DISTANCE = "grow-distance"

    @classmethod
    def _missing_(cls, value: object) -> NoReturn:
        raise WordalignError(f"Unknown method {value!r}. Choose one of: {', '.join(cls)}.")


DEFAULT_SYMMETRIZATION = Method.GROW_DIAG_FINAL_AND
