"""The model types. Each is imported, and its kernels compiled, only when it is used."""

from importlib import import_module
from typing import TYPE_CHECKING

from wordalign.errors import WordalignError

if TYPE_CHECKING:
    from wordalign.models.base import Model

DEFAULT_TYPE = "hmm"

# Type name -> module. `wordalign.models.<module>.MODEL` aligns with the type, and
# `trainer.estimators.<module>.ESTIMATOR` trains it.
MODEL_TYPES = {
    "hmm": "hmm",
    "ibm1": "ibm1",
    "ibm2": "ibm2",
    "ibm2-diagonal": "ibm2_diagonal",
}


def module_of(model_type: str) -> str:
    if model_type not in MODEL_TYPES:
        choices = ", ".join(MODEL_TYPES)
        raise WordalignError(f"Unknown model type {model_type!r}. Choose one of: {choices}.")
    return MODEL_TYPES[model_type]


def model_class(model_type: str) -> "type[Model]":
    model: type[Model] = import_module(f"{__name__}.{module_of(model_type)}").MODEL
    return model
