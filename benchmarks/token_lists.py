"""Run by `systems.py`, in our environment or the peers', so it imports only what it is asked to.

    token_lists.py train-peer CORPUS FORWARD REVERSE
    token_lists.py align-peer CORPUS OUTPUT FORWARD REVERSE
    token_lists.py align-ours CORPUS OUTPUT MODEL

Aligning writes Pharaoh links to OUTPUT, and to OUTPUT.seconds the time from token lists to
(source, target) tuples, with the model already loaded.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Sentences = list[list[str]]


def train_peer(corpus: str, forward: str, reverse: str) -> None:
    import systran_align

    options = {"favor_diagonal": True, "optimize_tension": True, "variational_bayes": True}
    systran_align.generate_alignment_probabilities(corpus, forward, reverse, **options)


def align_peer(corpus: str, output: str, forward: str, reverse: str) -> None:
    import systran_align

    aligner = systran_align.Aligner(forward, reverse)
    _time(
        lambda f, e: [result["alignments"] for result in aligner.align_batch(f, e)], corpus, output
    )


def align_ours(corpus: str, output: str, model: str) -> None:
    from wordalign import Aligner

    aligner = Aligner.load(model)
    _time(
        lambda f, e: [result.positions for result in aligner.align_stream(zip(f, e, strict=True))],
        corpus,
        output,
    )


def _time(align: Callable[[Sentences, Sentences], list[Any]], corpus: str, output: str) -> None:
    with Path(corpus).open(encoding="utf-8") as lines:
        pairs = [line.rstrip("\n").split(" ||| ") for line in lines]
    sources, targets = ([pair[side].split(" ") for pair in pairs] for side in (0, 1))
    align(sources[:1], targets[:1])
    began = time.perf_counter()
    results = align(sources, targets)
    Path(f"{output}.seconds").write_text(str(time.perf_counter() - began))
    pharaoh = (" ".join(f"{link[0]}-{link[1]}" for link in links) + "\n" for links in results)
    Path(output).write_text("".join(pharaoh))


if __name__ == "__main__":
    commands: dict[str, Callable[..., None]]
    commands = {"train-peer": train_peer, "align-peer": align_peer, "align-ours": align_ours}
    commands[sys.argv[1]](*sys.argv[2:])
