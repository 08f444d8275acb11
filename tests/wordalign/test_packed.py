"""Text that stays packed gives what the same pairs give one by one."""

import random
from itertools import chain, islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trainer.running.replay import Replayable
from wordalign import WordalignError, align_corpus, read_corpus, score_corpus, write_alignments
from wordalign.batches.blocks import BlockSize, blocks
from wordalign.batches.respacing import segment_all
from wordalign.batches.sentences import number_tokens
from wordalign.formats.corpus.bitext import split_line
from wordalign.grouped import Grouped, groups_of, look_ahead
from wordalign.text.packed import PackedPairs, PackedSide, packed_if_possible
from wordalign.text.rules import Rules
from wordalign.text.tokenizer import Splitting, segment

PARTS = "la", "casa", "l'", "中国", "{a}", "{{", "}}", " " * 9, *"é.|😀  \t\xa0"
SIDE = st.lists(st.sampled_from(PARTS), max_size=6).map("".join)
PAIRS = 5000  # Past the first, which are looked at one by one.


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("packed")


def written(folder, lines):
    (folder / "corpus").write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return read_corpus(folder / "corpus", input_format="bitext")


def random_pairs(*more_words):
    words = ["la", "casa", "verde", "flor", "the", "house", "green", "señal", *more_words]
    choose = random.Random(1)

    def side():
        return " ".join(choose.choices(words, k=choose.randrange(35)))

    return [(side(), side()) for _ in range(PAIRS)]


@given(st.lists(st.tuples(SIDE, SIDE).map("|||".join).filter(split_line), min_size=1, max_size=5))
def test_lines_are_split_together_as_each_is_alone(folder, lines):
    assert list(written(folder, lines)) == list(map(split_line, lines))


def test_a_line_cannot_make_up_for_the_separator_of_another(folder):
    pairs = iter(written(folder, ["a ||| b", "c ||| d ||| e", "f"]))
    assert next(pairs) == ("a", "b")
    with pytest.raises(WordalignError, match="line 2: there is more than one"):
        next(pairs)


@given(st.lists(st.tuples(SIDE, SIDE), min_size=4, max_size=6))
def test_a_packed_side_is_numbered_as_its_strings_are(folder, pairs):
    pairs = [(source.replace("|", ""), target.replace("|", "")) for source, target in pairs]
    corpus = written(folder, ["a|||b"] * 500 + list(map("|||".join, pairs)))
    for side in list(blocks(corpus))[-1]:
        (found, names), (right, right_names) = number_tokens(side), number_tokens(list(side))
        assert names == right_names
        assert [part.tolist() for part in found] == [part.tolist() for part in right]


def test_sentences_with_nothing_between_them_have_room_in_the_table():
    words = [f"{number:03}" for number in range(300)]
    spans = 3 * np.column_stack([np.arange(300), np.arange(1, 301)])
    assert number_tokens(PackedSide("".join(words).encode(), spans))[1] == words


def test_a_glossary_of_distinct_words_is_aligned(toy_aligner):
    pairs = [("casa!", "house"), *((f"palabra{number}", "word") for number in range(300))]
    found = toy_aligner.align_batch(pairs, tokenize="unicode")
    assert [one.source_tokens[0].text for one in found[1:]] == [source for source, _ in pairs[1:]]


def test_a_slice_of_a_packed_side_holds_only_its_own_bytes():
    part = PackedSide.of(["uno", "años", "", "tres", "cuatro"])[1:4]
    assert list(part) == ["años", "", "tres"] and part.text.decode() == "años\n\ntres"
    assert list(part[2:2]) == []


@given(st.lists(SIDE, min_size=1, max_size=4), st.sampled_from(Splitting), st.sampled_from(Rules))
def test_many_sentences_are_segmented_as_each_is_alone(texts, splitting, rules):
    options = splitting, {"l'la", "中"}, rules
    assert list(segment_all(texts * 200, *options)) == list(segment(texts, *options)) * 200


@given(st.lists(st.lists(st.tuples(SIDE, SIDE | st.just("a\nb")), min_size=1, max_size=6)))
def test_blocks_of_groups_keep_the_order_and_the_limit(groups):
    found = list(blocks(Grouped(map(packed_if_possible, groups)), BlockSize(4, 1000)))
    assert [pair for block in found for pair in zip(*block, strict=True)] == [*chain(*groups)]
    assert all(1 <= len(block.sources) <= 4 for block in found)


def test_a_grouped_stream_gives_each_item_once():
    stream = Grouped([[1, 2], [], [3, 4], [5]])
    first, whole = look_ahead(stream, 3)
    assert first == [1, 2, 3] and next(whole) == 1
    assert list(map(list, groups_of(whole))) == [[2, 3], [4], [5]]
    stream = Grouped([[1, 2], [3]])
    next(stream)
    stream.close()
    assert list(stream) == []


def test_a_file_reaches_its_blocks_without_a_string_for_each_side(folder):
    pairs = Replayable(written(folder, map(" ||| ".join, random_pairs())))
    for _ in "saving", "replaying":
        sides = [block.sources for block in blocks(look_ahead(pairs, 10)[1])]
        assert sum(len(side) for side in sides if isinstance(side, PackedSide)) >= PAIRS - 500


def test_any_pairs_are_replayed_as_they_came():
    pairs = [(" a ", "\udc80\r")] * 500 + [("a\nb", "")] * 500 + [(["a b"], "c")]
    replayable = Replayable(iter(pairs))
    assert list(replayable) == list(replayable) == pairs
    assert isinstance(list(groups_of(replayable))[1], PackedPairs)


def test_a_pair_that_needs_no_segmenting_is_its_own_by_spaces(toy_aligner, folder):
    pairs = [(f"{source} " * 3, f"{target} " * 3) for source, target in random_pairs()]
    pairs[-1] = "{{ a b }}", "the"  # So its block is segmented sentence by sentence.
    *plain, last = toy_aligner.align_batch(written(folder, map(" ||| ".join, pairs)))
    assert all(one.by_spaces() is one for one in plain) and last.by_spaces() is not last


@pytest.mark.parametrize("more_words", [(), ("casa,", "(house)"), ("casa,", "{{ a b }}")])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_file_gets_the_links_of_its_pairs(toy_aligner, folder, more_words, threads, caplog):
    pairs = random_pairs(*more_words)
    pairs[4320] = "la " * 200 + "casa", "the"
    options = {"max_tokens": 150, "threads": threads, "tokenize": "unicode"}
    few_at_a_time = (pairs[first : first + 100] for first in range(0, PAIRS, 100))
    right = [one for few in few_at_a_time for one in toy_aligner.align_batch(few, **options)]
    corpus = written(folder, map(" ||| ".join, pairs))

    def seen(one):
        return one.source, one.target_tokens, one.positions, one.error, one.by_spaces() is one

    assert list(map(seen, align_corpus(toy_aligner, corpus, **options))) == list(map(seen, right))
    scores = score_corpus(toy_aligner, corpus, **options)
    assert list(scores) == pytest.approx([one.score for one in right], abs=1e-5)
    caplog.clear()
    alignments = align_corpus(toy_aligner, corpus, **options)
    assert [one.pharaoh for one in islice(alignments, 3)] == [one.pharaoh for one in right[:3]]
    write_alignments(alignments, folder / "links")
    lines = (folder / "links").read_text().splitlines()
    assert lines == [one.by_spaces().pharaoh for one in right[3:]]
    assert "1 pair with over 150 tokens a side (line 4321)" in caplog.text
