"""The quick reader of command lines, click, and their agreement."""

import random

import pytest

from cspl.cli import click_group, commands, quick
from tests.command_line import invoke

TEXTS = ["3", "0", "-1", "2.5", "nan", "", "n=8", "=", "astar", "gac", "first", "-", "--json", " 4", "a.csp"]


def random_line(rng):
    name = rng.choice(commands.NAMES)
    parts = [[rng.choice(["a.csp", "-", "solve"])] for _ in range(rng.choice([0, 1, 1, 1, 1, 1, 2]))]
    for option in rng.choices(commands.load(name).options, k=rng.randint(0, 3)):
        flag, text = rng.choice(option.flags), rng.choice([*TEXTS, *option.choices, *["3"] * 8])
        odd = rng.choice([[flag], [flag + text], [f"{flag}={text}"], [flag[:-1]], ["--"]])
        parts.append(odd if rng.random() < 0.3 else [flag] if option.metavar is None else [flag, text])
    rng.shuffle(parts)
    return [*([] if name == "solve" and rng.random() < 0.5 else [name]), *(word for part in parts for word in part)]


def test_what_the_quick_reader_takes_click_reads_alike():
    rng, group = random.Random(0), click_group.build()
    taken = [(line, call) for line in (random_line(rng) for _ in range(3000)) if (call := quick.parse(line))]
    for line, call in taken:
        assert group.main(line, "cspl", standalone_mode=False) == call, line
    assert 500 < len(taken) < 2500


def test_click_reads_what_the_quick_reader_leaves():
    assert quick.parse(["solve", "--", "-odd.csp"]) is None
    assert click_group.parse(["solve", "--", "-odd.csp"])[1]["file"] == "-odd.csp"


@pytest.mark.parametrize("name", commands.NAMES)
def test_help_has_examples_that_are_well_formed(name):
    outcome = invoke(name, "--help")
    examples = [line.split("|")[0].split()[1:] for line in outcome.out.partition("Examples:\n")[2].splitlines()]
    assert outcome.code == 0
    assert examples and all(quick.parse(example)[0] is commands.load(name) for example in examples)


@pytest.mark.parametrize(
    ("line", "mention"),
    [
        ("slove a.csp", "solve"),
        ("a.csp --cuont", "--count"),
        ("a.csp --search fastest", "min-conflicts"),
        ("a.csp -n 0", "at least 1"),
        ("a.csp --time-limit nan", "0 or more"),
        ("a.csp -D n", "name=value"),
        ("a.csp --count -n 2", "-n"),
        ("a.csp --search anneal --all", "local search"),
        ("missing.csp", "missing.csp"),
        ("solve", "FILE"),
        ("", "Usage"),
    ],
)
def test_a_mistake_is_named(line, mention):
    outcome = invoke(*line.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert mention in outcome.err


@pytest.mark.parametrize(("compiled", "words"), [(True, "(compiled"), (False, "not compiled")])
def test_the_version_says_whether_the_engine_is_compiled(monkeypatch, compiled, words):
    monkeypatch.setattr("cspl.engine.COMPILED", compiled)
    assert words in invoke("--version").out


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("cspl pro", "plain,propagate"),
        ("cspl solve a.csp --search min", "plain,min-conflicts"),
        ("cspl a.csp --time", "plain,--time-limit"),
        ("cspl que", "file,que"),
        ("cspl check que", "file,que"),
    ],
)
def test_shell_completion(monkeypatch, capfd, typed, offered):
    monkeypatch.setenv("_CSPL_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", typed)
    monkeypatch.setenv("COMP_CWORD", str(typed.count(" ")))
    with pytest.raises(SystemExit):
        click_group.parse([])
    assert offered in capfd.readouterr().out.split()
