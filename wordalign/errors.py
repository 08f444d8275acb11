"""Errors that the caller can mend. Each message names the cause and is fit to show to a user."""


class WordalignError(ValueError):
    """Bad input or options."""


class ModelFileError(WordalignError):
    """A model file is missing, damaged or of another kind."""


class LimitError(WordalignError):
    """Input is past a stated limit."""
