import csv
import io
import json
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trainer
from wordalign.aligning.aligner import trained_model
from wordalign.aligning.pharaoh_lines import text_by_spaces
from wordalign.formats import alignments as links
from wordalign.formats import lexicons
from wordalign.io.output import open_output
from wordalign.links import grid
from wordalign.links.pharaoh import parse_links

SVG = "{http://www.w3.org/2000/svg}"


def grid_of(alignment, gold=None):
    return grid.Grid.of(alignment.source_tokens, alignment.target_tokens, alignment.positions, gold)


@pytest.fixture
def two(toy_aligner):
    return toy_aligner.align_batch([("la casa verde", "the green house"), ("", "the")])


PARTS = "la", "casa", "house", "l'", "中国", "{{ a b }}", *"é.¿😀  \t\xa0\n"
RAW = st.lists(st.sampled_from(PARTS), max_size=8).map("".join)


@given(st.lists(st.tuples(RAW, RAW | st.lists(RAW, max_size=2)), max_size=5), st.floats(0, 0.2))
def test_pharaoh_lines_of_raw_text_count_tokens_between_spaces(toy_aligner, pairs, threshold):
    found = toy_aligner.align_batch(pairs, threshold=threshold, tokenize="unicode", max_tokens=6)
    right = [alignment.by_spaces().pharaoh + "\n" for alignment in found]
    assert "".join(text_by_spaces(found)) == "".join(right)
    stream = toy_aligner.align_stream(pairs, threshold=threshold, tokenize="unicode", max_tokens=6)
    assert "".join(text_by_spaces(stream)) == "".join(right)


def test_pharaoh_and_naacl(two):
    assert "".join(text_by_spaces(two)) == "0-0 1-2 2-1\n\n"
    rows = [line.split() for line in links.naacl(two)]
    assert [row[:4] for row in rows] == [
        ["0001", "1", "1", "S"],
        ["0001", "2", "3", "S"],
        ["0001", "3", "2", "S"],
    ]
    assert [float(row[4]) for row in rows] == pytest.approx(
        [link.probability for link in two[0].links], abs=1e-4
    )


def test_a3(two):
    assert "".join(links.a3(two)).splitlines() == [
        f"# Sentence pair (1) source length 3 target length 3 alignment score : {two[0].score:g}",
        "the green house",
        "NULL ({ }) la ({ 1 }) casa ({ 3 }) verde ({ 2 })",
        "# Sentence pair (2) source length 0 target length 1 alignment score : 0",
        "the",
        "NULL ({ 1 })",
    ]


def test_a_json_line_is_one_line_for_every_reader(toy_aligner):
    (line,) = "".join(links.jsonl([toy_aligner.align(["a\u2028b"], ["the"])])).splitlines()
    assert json.loads(line)["source_tokens"] == [{"text": "a\u2028b", "start": 0, "end": 3}]


def test_the_terminal_matrix_marks_agreement_with_gold(two):
    drawn = "".join(grid.terminal([grid_of(two[0], parse_links("0-0 1-2 2-2 0?1"))]))
    assert drawn.splitlines()[1:7] == [
        "      the",
        "      │ green",
        "      │ │ house",
        "   la ■ ? ·",
        " casa · · ■",
        "verde · x o",
    ]


def test_text_stays_text_in_a_drawing(toy_aligner):
    drawn = [grid_of(toy_aligner.align(["<script>&", "\x1b[2J"], ["the"]))]
    labels = [
        label.text for label in ElementTree.fromstring("".join(grid.svg(drawn))).iter(f"{SVG}text")
    ]
    assert labels == ["the", "<script>&", "\ufffd[2J"]
    assert "\x1b" not in "".join(grid.terminal(drawn))


def test_lexical_tables_put_the_generated_word_first():
    trained = trained_model(
        trainer.train([("a", "x"), ("a", "x y")], type="ibm1", iterations={"ibm1": 1})
    )
    forward = "".join(lexicons.lexical_table(trained, reverse=False, least=0))
    assert forward == "x a 0.6666667\ny a 0.3333333\nx NULL 0.6666667\ny NULL 0.3333333\n"
    reverse = "".join(lexicons.lexical_table(trained, reverse=True, least=0))
    assert reverse == "a x 1.0000000\na y 1.0000000\na NULL 1.0000000\n"


@pytest.mark.parametrize("separator", [",", "\t"])
def test_no_word_of_a_dictionary_can_become_a_formula(separator):
    words = ["=1+1", "+1", "-1", "@a", " =1", "\t=1", "\r=1", "a;=1", '"=1', "plain"]
    trained = trained_model(trainer.train([([word], [word]) for word in words], type="ibm1"))
    text = "".join(lexicons.bilingual_dictionary(trained, separator, least=0.5))
    assert f"plain{separator}plain{separator}1.0000000{separator}1.0000000\n" in text
    assert len(list(csv.reader(io.StringIO(text), delimiter=separator))) == len(words) + 1
    for opened_with in ",;\t":
        cells = [
            cell for row in csv.reader(io.StringIO(text), delimiter=opened_with) for cell in row
        ]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), open_output(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [(found.name, found.read_text()) for found in tmp_path.iterdir()] == [("out", "old")]
