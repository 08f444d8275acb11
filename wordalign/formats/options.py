"""What a caller can say about a corpus or a gold file. None leaves it to be worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from wordalign.limits import MAX_LINE_LENGTH, MAX_XML_DEPTH


class CorpusFormat(StrEnum):
    BITEXT = "bitext"
    TSV = "tsv"
    CSV = "csv"
    XLSX = "xlsx"
    JSONL = "jsonl"
    TMX = "tmx"
    XLIFF = "xliff"
    PO = "po"


class Compression(StrEnum):
    NONE = "none"
    GZIP = "gzip"
    BZIP2 = "bzip2"
    XZ = "xz"
    ZSTD = "zstd"


class Quotes(StrEnum):
    TEXT = "text"
    SPREADSHEET = "spreadsheet"


@dataclass(frozen=True)
class ReadOptions:
    format: CorpusFormat | None = None
    compression: Compression | None = None
    encoding: str | None = None
    separator: str | None = None
    quotes: Quotes | None = None
    header: bool | None = None
    skip_rows: int = 0
    sheet: str | None = None
    columns: tuple[str, str] | None = None  # or keys, or languages: the source and the target
    max_line_length: int = MAX_LINE_LENGTH
    max_xml_depth: int = MAX_XML_DEPTH


class GoldFormat(StrEnum):
    TSV = "tsv"
    PHARAOH = "pharaoh"
    NAACL = "naacl"
    KEY = "key"


@dataclass(frozen=True)
class GoldOptions:
    format: GoldFormat | None = None
    text: Sequence[Path] = ()  # the sentences, for a file that holds only links
    one_based: bool = False
    swap: bool = False
    reading: ReadOptions = field(default_factory=ReadOptions)  # for whichever file holds the text
