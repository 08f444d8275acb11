"""`wordalign fast_align`: that tool's flags."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Option

from app.cli.options import with_groups
from wordalign.limits import MAX_TOKENS


@dataclass(frozen=True)
class Flags:
    input: Annotated[Path, Option("-i", "--input", help="The corpus. - is standard input.")]
    favor_diagonal: Annotated[
        bool, Option("-d", "--favor_diagonal", help="Prefer the diagonal.")
    ] = False
    optimize_tension: Annotated[
        bool, Option("-o", "--optimize_tension", help="Learn the tension.")
    ] = False
    variational_bayes: Annotated[
        bool, Option("-v", "--variational_bayes", help="Use a sparse prior.")
    ] = False
    reverse: Annotated[bool, Option("-r", "--reverse", help="Generate the source.")] = False
    iterations: Annotated[
        int, Option("-I", "--iterations", min=1, help="The last only aligns.")
    ] = 5
    no_null_word: Annotated[bool, Option("-N", "--no_null_word", help="Link every word.")] = False
    p0: Annotated[float, Option("-q", "--p0", min=0, max=1, help="The probability of NULL.")] = 0.08
    tension: Annotated[
        float | None,
        Option("-T", "--diagonal_tension", min=0, max=80, help="Implies -d. [default: 4]"),
    ] = None
    alpha: Annotated[float, Option("-a", "--alpha", min=1e-12, help="The prior, with -v.")] = 0.01
    scores: Annotated[bool, Option("-s", help="Append each pair's log-probability.")] = False
    write_table: Annotated[
        Path | None, Option("-p", "--conditional_probabilities", help="Write the table here.")
    ] = None
    beam: Annotated[float, Option("-t", "--beam_threshold", help="Prunes the table of -p.")] = -4.0
    read_table: Annotated[
        Path | None,
        Option("-f", "--force_align", help="Align with this table instead of training."),
    ] = None
    length_ratio: Annotated[
        float, Option("-m", "--mean_srclen_multiplier", min=0, help="For the scores of -f.")
    ] = 1.0
    buffer_size: Annotated[int, Option("-b", "--thread_buffer_size", help="Has no effect.")] = 10000
    max_tokens: Annotated[int, Option(min=1, help="A pair with more on a side gets no links.")] = (
        MAX_TOKENS
    )


@with_groups
def fast_align(flags: Flags) -> None:
    """Stand in for fast_align, with its flags and formats. `align` is more accurate."""
    from app.cli import fast_align_job

    if flags.read_table:
        fast_align_job.force_align(flags, flags.read_table)
    else:
        fast_align_job.train_and_align(flags)
