"""Writing alignments in the formats of other tools."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from wordalign.aligning.alignment import Alignment
from wordalign.aligning.pharaoh_lines import text_by_spaces
from wordalign.errors import WordalignError
from wordalign.formats.gold_writing import unbroken
from wordalign.formats.options import AlignmentFormat
from wordalign.formats.records import records
from wordalign.io.compression import content_suffix
from wordalign.io.output import write_text
from wordalign.io.remote import FileName, as_path
from wordalign.links.gold import GivenGold, Gold
from wordalign.links.grid import Grid, svg, terminal
from wordalign.links.metrics import GoldLinks
from wordalign.links.pharaoh import GivenLinks, as_links, format_links
from wordalign.parallel import blocks_of

_JSON_BLOCK = 256


def write_alignments(
    alignments: Iterable[Alignment],
    path: FileName,
    format: str | None = None,
    *,
    gold: GivenGold | None = None,
) -> None:
    """Write them as "pharaoh", "jsonl", "a3" or "naacl", or draw them as "matrix" or "svg".

    The default is the format that the file's suffix names, or else "pharaoh". A drawing marks where
    the links differ from `gold`, which has the same pairs.
    """
    suffix = content_suffix(as_path(path))[1:]
    kind = AlignmentFormat(format or (suffix if suffix in list(AlignmentFormat) else "pharaoh"))
    check_drawable(kind, has_gold=gold is not None)
    if kind in _DRAWINGS:
        texts = _DRAWINGS[kind](_grids(alignments, None if gold is None else Gold.of(gold)))
    else:
        texts = _WRITERS[kind](alignments)
    write_text(texts, as_path(path))


def write_links(links: Iterable[GivenLinks], path: FileName) -> None:
    """Write a Pharaoh file, with a line for the links of each pair."""
    lines = (format_links(sorted(as_links(own).possible)) + "\n" for own in links)
    write_text(lines, as_path(path))


def check_drawable(kind: AlignmentFormat, has_gold: bool) -> None:
    if has_gold and kind not in _DRAWINGS:
        raise WordalignError("--gold is drawn only with --format matrix or --format svg.")


def _grids(alignments: Iterable[Alignment], gold: Gold | None) -> Iterator[Grid]:
    right: Iterable[GoldLinks | None] = repeat(None)
    if gold:
        alignments = list(map(Alignment.by_spaces, alignments))
        right = gold.links_for(len(alignments), "the corpus")
        gold.warn_if_misread([alignment.positions for alignment in alignments])
    for alignment, links in zip(alignments, right, strict=False):
        yield Grid.of(alignment.source_tokens, alignment.target_tokens, alignment.positions, links)


def jsonl(alignments: Iterable[Alignment]) -> Iterator[str]:
    for block in blocks_of(alignments, _JSON_BLOCK):
        lines = b"\n".join(records(block)).decode("utf-8", "surrogatepass")
        # Some readers end a line at these.
        for mark in "\x85\u2028\u2029":
            lines = lines.replace(mark, f"\\u{ord(mark):04x}")
        yield lines + "\n"


def naacl(alignments: Iterable[Alignment]) -> Iterator[str]:
    """`sentence source target S confidence`, counted from 1."""
    for number, alignment in enumerate(alignments, start=1):
        for source, target, probability in alignment.by_spaces().links:
            yield f"{number:04} {source + 1} {target + 1} S {max(probability, 1e-4):.4f}\n"


def a3(alignments: Iterable[Alignment]) -> Iterator[str]:
    """GIZA++: the target tokens, then each source token with its target positions from 1."""
    for number, alignment in enumerate(map(Alignment.by_spaces, alignments), start=1):
        source = ["NULL", *(unbroken(token.text) for token in alignment.source_tokens)]
        target = [unbroken(token.text) for token in alignment.target_tokens]
        linked: list[list[int]] = [[] for _ in source]
        for link in alignment.links:
            linked[link.source + 1].append(link.target + 1)
        linked[0] = sorted(set(range(1, len(target) + 1)).difference(*linked))
        yield (
            f"# Sentence pair ({number}) source length {len(source) - 1} target length"
            f" {len(target)} alignment score : {alignment.score:g}\n{' '.join(target)}\n"
        )
        groups = (" ".join(["({", *map(str, positions), "})"]) for positions in linked)
        yield " ".join(f"{word} {group}" for word, group in zip(source, groups, strict=True)) + "\n"


_WRITERS = {
    AlignmentFormat.PHARAOH: text_by_spaces,
    AlignmentFormat.JSONL: jsonl,
    AlignmentFormat.A3: a3,
    AlignmentFormat.NAACL: naacl,
}
_DRAWINGS = {AlignmentFormat.MATRIX: terminal, AlignmentFormat.SVG: svg}
