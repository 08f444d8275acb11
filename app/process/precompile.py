"""Fills the kernel cache, for an image: `python -m app.process.precompile`."""

import trainer
from trainer.tuning.fitting import FOLDS
from wordalign import Translator, align_document, phrase_pairs
from wordalign.aligning.pharaoh_lines import text_by_spaces
from wordalign.formats.records import records
from wordalign.models.registry import MODEL_TYPES

if __name__ == "__main__":
    for model_type in MODEL_TYPES:
        aligner = trainer.train(
            [("la casa", "the house"), ("la flor", "the flower")], type=model_type
        )
        records([aligner.align("la casa", "the house", method="grow-diag", matrix=True)])
    raw = [("¡La casa!", "The house!")] * 1000  # Enough to be segmented in a kernel.
    list(text_by_spaces(trainer.train_and_align(raw)))
    gold = [(f"la casa {n}", f"the house {n}", "1-1") for n in range(2 * FOLDS)]
    trainer.tune(trainer.train([pair[:2] for pair in gold]), corrections=gold).align(
        "la casa", "the house"
    )
    phrase_pairs(aligner.align("la casa", "the house"))
    Translator(trainer.add_phrases(aligner, [("la casa", "the house")])).translate("la casa")
    align_document(trainer.train([("uno", "one")]), "Uno. Dos. Tres.", "One. Two. Three.")
