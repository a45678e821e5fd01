"""Telling the kind of a file, and what -k, -D and --data do to each kind."""

import bz2
import gc
import gzip
import lzma
import subprocess
import sys

import pytest

from cspl.errors import Error
from cspl.formats import decoding
from cspl.loading import load_file, load_text

GRAPH = "1 2\n2 3\n"
MODEL = "param k = 2\nparam n = 1\nvar x[n] in 1..k\n"


def sizes(network):
    return [variable.domain.size for variable in network.variables]


@pytest.fixture
def save(tmp_path):
    def saved(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return saved


@pytest.mark.parametrize("name", ["problem.csp", "problem.col", "problem"])
def test_the_content_tells_the_kind(save, name):
    assert sizes(load_file(save(name, GRAPH), k=5)) == [5, 5, 5]
    assert sizes(load_file(save(name, MODEL), k=5)) == [5]
    assert sizes(load_file(save(name, "p cnf 2 0\n"))) == [2, 2]


@pytest.mark.parametrize(
    "text",
    [
        "x in 1..3",
        "var x",
        "var x, y\nx y",
        "Var x In 1..3",
        "alldiff(x, y)",
        "x != y",
        "c != d",
        "a -> b",
        "a or b",
        "not a",
        "minimize cost",
        "param n",
        "var x in 1..3\n1 2\n2 3\n3 4\n",
    ],
)
def test_a_broken_model_is_never_a_graph(text):
    with pytest.raises(Error) as caught:
        load_text(text)
    assert "edge" not in str(caught.value) and "vert" not in str(caught.value)


def test_two_words_in_a_file_named_as_a_model_are_no_edge(save):
    with pytest.raises(Error):
        load_file(save("model.csp", "hello world\n"))
    assert len(load_file(save("words.txt", "hello world\n")).constraints) == 1


@pytest.mark.parametrize("name", ["graph.txt", "model.csp"])
@pytest.mark.parametrize("text", ["", " \n", "\ufeff\n", "# to do\n\n  # var x in 1..3", "% one\n// two\n", ",,\n"])
def test_an_empty_file_is_an_error(save, name, text):
    with pytest.raises(Error, match="is empty"):
        load_file(save(name, text))


def test_empty_text_is_an_empty_problem():
    assert not load_text("").variables and not load_text("# nothing").variables


@pytest.mark.parametrize(("ending", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
def test_compressed_files(tmp_path, monkeypatch, ending, module):
    def packed(name, text, change=bytes):
        (tmp_path / (name + ending)).write_bytes(change(module.compress(text.encode("utf-16"))))
        return tmp_path / (name + ending)

    assert sizes(load_file(packed("graph", GRAPH), k=2)) == [2, 2, 2]
    model = packed("model.csp", 'param rows\nvar x in 1..rows[0]["n"]')
    assert sizes(load_file(model, data=packed("rows.csv", "n\n7\n"))) == [7]
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 1000)
    for path, cause in [
        (packed("empty.csp", ""), "is empty"),
        (packed("cut", GRAPH, lambda content: content[:-9]), "cut short"),
        (packed("damaged", GRAPH, lambda content: content[:10] + b"\xff" * 20 + content[30:]), "damaged"),
        (packed("large", GRAPH * 1000), "once unpacked, is larger than the limit"),
    ]:
        with pytest.raises(Error, match=cause):
            load_file(path)


def test_parameters_override_data_and_unused_data_is_a_warning(save):
    data = save("data.json", '{"k": 3, "n": 2, "spare": 0}')
    network = load_file(save("model.csp", MODEL), data=data, params={"k": 4})
    assert sizes(network) == [4, 4]
    assert ["spare" in warning.message for warning in network.warnings] == [True]
    network = load_file(save("graph.txt", GRAPH), data=data)
    assert sizes(network) == [3, 3, 3] and len(network.warnings) == 2


def test_defining_k_is_the_same_as_giving_it():
    assert sizes(load_text(GRAPH, params={"k": 4})) == sizes(load_text(GRAPH, k=4, params={"k": 4})) == [4, 4, 4]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("var k in 1..3", {"k": 2}, "no `param k`"),
        ("p cnf 1 0", {"k": 2}, "no graph"),
        (GRAPH, {"params": {"n": 2}}, "no parameter 'n'"),
        (GRAPH, {"k": 3, "params": {"k": 4}}, "twice"),
        (GRAPH, {"k": -1}, "whole number"),
        (GRAPH, {"params": {"k": "four"}}, "whole number"),
    ],
)
def test_options_that_do_not_fit(text, options, message):
    with pytest.raises(Error, match=message):
        load_text(text, **options)
    assert gc.isenabled()


def test_text_is_normalized_like_a_file():
    network = load_text("\ufeffvar cafe\u0301 in 1..2\r\ncaf\u00e9 > 1\r")
    assert [constraint.span.line for constraint in network.constraints] == [2]


def test_a_model_needs_no_other_reader():
    code = "import sys, cspl; cspl.parse('var x in 1..3'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    readers = {f"cspl.formats.{name}" for name in ("readers", "lines", "data.binding", "flatzinc.reader")}
    assert "cspl.loading" in loaded and readers.isdisjoint(loaded)
