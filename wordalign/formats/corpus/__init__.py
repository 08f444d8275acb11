"""Sentence pairs from whatever file holds them."""

import logging
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from wordalign.errors import WordalignError
from wordalign.formats.corpus import bitext, delimited, detection, jsonl, table
from wordalign.formats.corpus.sampling import sample
from wordalign.formats.encoding import decode
from wordalign.formats.lines import split_lines
from wordalign.formats.options import CorpusFormat, ReadOptions
from wordalign.formats.pairing import side_by_side
from wordalign.formats.stream import Stream
from wordalign.notices import Pairs
from wordalign.text.tokenizer import Text

logger = logging.getLogger(__name__)


def read_corpus(paths: Sequence[Path], options: ReadOptions | None = None) -> Pairs:
    """Stream the pairs of one corpus file, or of a source file and a target file."""
    options = options or ReadOptions()
    if len(paths) > 2 or [str(path) for path in paths] == ["-", "-"]:
        raise WordalignError("A corpus is one file, or two of which at most one is standard input.")
    streams = [Stream(path, options.compression) for path in paths]
    pairs: Iterator[tuple[Text, Text]]
    if len(streams) == 1:
        kind, pairs = _read(streams[0], options)
    else:
        source, target = (
            split_lines(decode(stream, options.encoding), stream, options.max_line_length)
            for stream in streams
        )
        kind, pairs = (
            "one sentence a line",
            side_by_side(source, target, *(s.name for s in streams)),
        )

    first = list(islice(pairs, 1))  # Readers finish their findings on the way to the first pair.
    found = ("{} ({})".format(s.name, ", ".join([kind, *s.findings])) for s in streams)
    logger.info("Reading %s.", " and ".join(found))
    by_line = len(streams) == 2 or kind in (CorpusFormat.BITEXT, CorpusFormat.JSONL)
    return Pairs(chain(first, pairs), "line" if by_line else "pair")


def _read(stream: Stream, options: ReadOptions) -> tuple[str, Iterator[tuple[Text, Text]]]:
    # Readers that need a large library import it only when they are used.
    kind = options.format
    if kind is CorpusFormat.XLSX or (kind is None and stream.head.startswith(b"PK\x03\x04")):
        from wordalign.formats.corpus import xlsx

        return CorpusFormat.XLSX, table.pairs(xlsx.rows(stream, options), stream, options)
    if kind is None and stream.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise stream.error("it is an old or encrypted Office file. Save it as xlsx or CSV.")

    blocks = decode(stream, options.encoding)
    start = next(blocks, "").removeprefix("\ufeff")
    blocks = chain([start], blocks)
    kind = kind or detection.xml_format(start, stream)
    if kind in (CorpusFormat.TMX, CorpusFormat.XLIFF):
        from wordalign.formats.corpus import tmx, xliff

        return kind, (tmx if kind is CorpusFormat.TMX else xliff).pairs(blocks, stream, options)

    lines = split_lines(blocks, stream, options.max_line_length)
    head = sample(lines, len)
    lines = chain(head, lines)
    kind = kind or detection.line_format(head, stream, options)
    if kind is CorpusFormat.BITEXT:
        return kind, bitext.pairs(lines, stream)
    if kind is CorpusFormat.JSONL:
        return kind, jsonl.pairs(lines, stream, options)
    if kind is CorpusFormat.PO:
        from wordalign.formats.corpus import po

        return kind, po.pairs(lines, stream, options)
    separator = options.separator or (
        "\t"
        if kind is CorpusFormat.TSV
        else delimited.find_separator(head[options.skip_rows :], stream) or ","
    )
    return kind, table.pairs(delimited.rows(lines, separator, stream, options), stream, options)
