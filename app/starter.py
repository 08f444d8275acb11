"""Where the starter model is."""

from pathlib import Path

_FILE = "es-en.safetensors"


def starter_model() -> Path:
    """The wheel carries it inside this package, and a checkout has it in `models/`."""
    packaged = Path(__file__).parent / "starter_model" / _FILE
    return packaged if packaged.exists() else Path(__file__).parent.parent / "models" / _FILE
