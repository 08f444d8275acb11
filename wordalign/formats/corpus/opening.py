"""From the paths that a caller gives to pairs: one file, two, a folder or an archive."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from wordalign.errors import WordalignError
from wordalign.formats.corpus import merging, sides
from wordalign.formats.corpus.file import WITH_LANGUAGES, CorpusFile
from wordalign.formats.corpus.naming import languages_of
from wordalign.formats.options import CorpusFormat, ReadOptions
from wordalign.grouped import look_ahead
from wordalign.io.stream import Stream, is_folder
from wordalign.text.pairs import Pair, Pairs

logger = logging.getLogger(__name__)

_ZIP = b"PK\x03\x04", b"PK\x05\x06"
_BY_LINE = {CorpusFormat.BITEXT, CorpusFormat.JSONL, CorpusFormat.LINES}


def open_corpus(
    paths: Sequence[Path], options: ReadOptions, numbers: list[int] | None = None
) -> Pairs:
    """To be read once. `numbers` receives those that the sentences of two files may have."""
    if len(paths) > 2 or [str(path) for path in paths] == ["-", "-"]:
        raise WordalignError("A corpus is one file, or two of which at most one is standard input.")
    if folder := next(filter(is_folder, paths), None):
        if len(paths) > 1:
            raise WordalignError(f"{folder} is a folder, which is a whole corpus. Give it alone.")
        return _open_collection(folder, options)
    return open_streams([Stream(path, options.compression) for path in paths], options, numbers)


def open_streams(
    streams: Sequence[Stream], options: ReadOptions, numbers: list[int] | None = None
) -> Pairs:
    """The same for one or two files that are open."""
    if len(streams) == 1 and is_archive(streams[0]):
        return _open_collection(streams[0], options)

    files = [CorpusFile(stream, options, may_be_side=len(streams) == 2) for stream in streams]
    kinds = {file.kind for file in files}
    if len(files) == 1 or kinds <= set(WITH_LANGUAGES):
        pairs = merging.pairs(files, options)
    elif sides.are_sides(*files):
        kinds, pairs = {CorpusFormat.LINES}, sides.pairs(files[0], files[1], options, numbers)
    elif options.input_format:
        pairs = merging.pairs(files, options)
    else:
        raise sides.not_sides(*files)
    options.check_used(kinds, streams[0].name)

    pairs = _started(pairs)  # Readers finish their findings on the way to the first pair.
    are_sides = kinds == {CorpusFormat.LINES}
    found = (
        "{} ({})".format(
            file.stream.name,
            ", ".join(["one sentence a line" if are_sides else file.kind, *file.stream.findings]),
        )
        for file in files
    )
    logger.info("Reading %s.", " and ".join(found))
    by_line = kinds <= _BY_LINE and not options.skip_rows and (are_sides or len(files) == 1)
    return Pairs(
        pairs, "line" if by_line else "pair", languages_of(streams if are_sides else streams[:1])
    )


def _started(pairs: Iterator[Pair]) -> Iterator[Pair]:
    return look_ahead(pairs, 1)[1]


def is_archive(stream: Stream) -> bool:
    head = stream.head
    return head.startswith(_ZIP) or (head[257:262] == b"ustar" and b"\0" in head[:257])


def _open_collection(source: Path | Stream, options: ReadOptions) -> Pairs:
    opened: list[Stream] = []
    pairs = _started(_collection(source, options, opened))
    return Pairs(pairs, "pair", languages_of(opened))


def _collection(
    source: Path | Stream, options: ReadOptions, opened: list[Stream]
) -> Iterator[Pair]:
    from wordalign.formats.corpus import collection
    from wordalign.io import archives

    with ExitStack() as stack:
        members: archives.Members
        name = str(source) if isinstance(source, Path) else source.name
        if isinstance(source, Path):
            label, members = "folder", partial(archives.folder_members, source)
            if options.compression:
                raise WordalignError(f"{name}: --compression has no effect on a folder.")
        elif source.head.startswith(_ZIP):
            archive = archives.open_zip(stack.enter_context(source.seekable()), source)
            label, members = "zip", partial(archives.zip_members, archive, source)
            if "[Content_Types].xml" in archive.namelist():
                opened.append(source)
                yield from _workbook(source, options)
                return
        else:
            label, members = "tar", stack.enter_context(archives.open_tar(source))
        kinds, pairs = collection.read(members, name, label, options, opened)
        options.check_used(kinds, name)
        yield from pairs


def _workbook(stream: Stream, options: ReadOptions) -> Iterator[Pair]:
    if options.input_format not in (None, CorpusFormat.XLSX):
        raise stream.error(f"it is an xlsx workbook, not {options.input_format}.")
    options.check_used({CorpusFormat.XLSX}, stream.name)
    pairs = _started(CorpusFile(stream, options).pairs())
    logger.info("Reading %s (%s).", stream.name, ", ".join([CorpusFormat.XLSX, *stream.findings]))
    return pairs
