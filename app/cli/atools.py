"""`wordalign atools`: the flags and formats of fast_align's tool for merging links."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from app.cli.console import STANDARD_STREAM, write
from app.cli.symmetrize import merged_lines
from wordalign.errors import WordalignError
from wordalign.links.methods import DEFAULT_MAX_DISTANCE, Method
from wordalign.links.metrics import GoldLinks, LinkSet, score


class Command(StrEnum):
    INTERSECT = "intersect"
    UNION = "union"
    GROW_DIAG = "grow-diag"
    GROW_DIAG_FINAL = "grow-diag-final"
    GROW_DIAG_FINAL_AND = "grow-diag-final-and"
    INVERT = "invert"
    CONVERT = "convert"
    FMEASURE = "fmeasure"


def atools(
    first: Annotated[Path, Option("-i", "--input_1", help="Pharaoh links. - is standard input.")],
    command: Annotated[Command, Option("-c", "--command")],
    second: Annotated[
        Path | None, Option("-j", "--input_2", help="If both are -, they take alternate lines.")
    ] = None,
    output: Annotated[Path, Option("-o", "--outfile")] = STANDARD_STREAM,
) -> None:
    """Stand in for atools, with its flags and formats."""
    from wordalign.formats.pairing import side_by_side
    from wordalign.formats.pharaoh import format_links, read_links

    takes_one = command in (Command.INVERT, Command.CONVERT)
    if takes_one != (second is None):
        raise WordalignError(
            f"The command {command} takes {'only -i' if takes_one else '-i and -j'}."
        )
    live = STANDARD_STREAM in (first, second)
    firsts = read_links(first, live)
    if second is None:
        turned = command is Command.INVERT
        links = (sorted((j, i) if turned else (i, j) for i, j in pair) for pair in firsts)
        return write((format_links(pair) + "\n" for pair in links), output, at_once=live)

    seconds = firsts if first == second == STANDARD_STREAM else read_links(second, live)
    pairs = side_by_side(firsts, seconds, f"-i {first}", f"-j {second}")
    if command is Command.FMEASURE:
        return write(_fmeasure(list(pairs)), output)
    method = Method.INTERSECTION if command is Command.INTERSECT else Method(command.value)
    write(merged_lines(pairs, method, DEFAULT_MAX_DISTANCE, live), output, at_once=live)


def _fmeasure(pairs: list[tuple[LinkSet, LinkSet]]) -> Iterator[str]:
    scores = score((made for made, _ in pairs), (GoldLinks(right, right) for _, right in pairs))
    yield f"P: {scores.precision:g}\nR: {scores.recall:g}\nF: {scores.f1:g}\n"
