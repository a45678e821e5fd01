import os

import pytest

from tests.command_line import invoke

GRAPH = "a b\nb c\n"


@pytest.fixture(autouse=True)
def graph(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graph.txt").write_text(GRAPH)
    return tmp_path / "graph.txt"


def test_the_file_is_what_would_be_printed_and_has_the_same_solutions(tmp_path):
    assert invoke("convert", "graph.txt", "-k", 3, "-o", "out.csp").code == 0
    assert (tmp_path / "out.csp").read_text() == invoke("convert", "graph.txt", "-k", 3).out
    assert invoke("out.csp", "--count", "--json").json["count"] == 12
    assert sorted(os.listdir()) == ["graph.txt", "out.csp"]


@pytest.mark.parametrize("output", ["graph.txt", "./graph.txt", "soft", "hard", "data.json"])
def test_an_input_is_never_overwritten(tmp_path, graph, output):
    os.symlink("graph.txt", "soft")
    os.link("graph.txt", "hard")
    (tmp_path / "data.json").write_text('{"k": 2}')
    outcome = invoke("convert", "graph.txt", "--data", "data.json", "-o", output)
    assert outcome.code == 2 and "overwrite" in outcome.err
    assert (graph.read_text(), (tmp_path / "data.json").read_text()) == (GRAPH, '{"k": 2}')


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csp").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space left" in invoke("convert", "graph.txt", "-o", "out.csp").err
    assert (tmp_path / "out.csp").read_text() == "old"
    assert sorted(os.listdir()) == ["graph.txt", "out.csp"]


def test_a_link_and_permissions_outlive_the_write(tmp_path):
    (tmp_path / "real.csp").touch(mode=0o600)
    os.symlink("real.csp", "link.csp")
    invoke("convert", "graph.txt", "-o", "link.csp")
    assert os.path.islink("link.csp") and "a != b" in (tmp_path / "real.csp").read_text()
    assert os.stat("real.csp").st_mode & 0o777 == 0o600


@pytest.mark.parametrize("output", [".", "missing/out.csp"])
def test_a_place_that_cannot_be_written_is_an_error(output):
    outcome = invoke("convert", "graph.txt", "-o", output)
    assert outcome.code == 2 and "cannot write" in outcome.err
