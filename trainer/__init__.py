"""Training a model on parallel text.

    aligner = train([("la casa", "the house"), ("la flor", "the flower")])
    aligner.save("es-en.safetensors")

The names in `__all__` are the public interface. The modules behind them may change.
"""

from trainer.em import Iteration, train

__all__ = ["Iteration", "train"]
