"""One or more files, each of whole pairs, as one corpus."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from wordalign.formats.corpus import labels, sections
from wordalign.formats.corpus.file import WITH_LANGUAGES, CorpusFile
from wordalign.formats.options import ReadOptions
from wordalign.grouped import Grouped, groups_of, look_ahead
from wordalign.text.pairs import Pair


def pairs(files: Iterable[CorpusFile], options: ReadOptions) -> Iterator[Pair]:
    """Either all of the kinds in `WITH_LANGUAGES`, or none."""
    rest = iter(files)
    if (first := next(rest, None)) is None:
        return iter(())
    if first.kind in WITH_LANGUAGES:
        found = chain.from_iterable(file.sections() for file in chain([first], rest))
        return sections.pairs(found, options.columns)
    return Grouped(_in_one_direction(chain([first], rest), options))


def _in_one_direction(
    files: Iterable[CorpusFile], options: ReadOptions
) -> Iterator[Iterable[Pair]]:
    languages: Sequence[str | None] = ()
    for file in files:
        _, found = look_ahead(file.pairs(), 1)  # By then the columns are chosen.
        own = [labels.language_in(name) for name in file.stream.side_names]
        if options.columns or not own or None in own or own == (languages := languages or own):
            yield from groups_of(found)
        elif own[::-1] == languages:
            yield ((target, source) for source, target in found)
        else:
            mixed = " and ".join("{} to {}".format(*both) for both in (languages, own))
            raise file.stream.error(f"the corpus mixes {mixed}. Choose two with --columns.")
