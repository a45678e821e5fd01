"""Brute force, A*-GAC and the engine agree on random models. A failure names its seed and shows the model."""

from functools import cache

import pytest

import cspl
from cspl.formats.writer import write_model
from tests.random_models import NAMES, RandomModel

SEEDS = range(200)


@cache
def drawn(seed):
    model = RandomModel(seed, optimizes=seed % 4 == 3)
    return model.text, *model.solve()


def solutions(text, search):
    return sorted(tuple(found[name] for name in NAMES) for found in cspl.solutions(cspl.parse(text), search))


@pytest.mark.parametrize("search", ["astar", "auto"])
def test_a_search_finds_what_brute_force_finds(search):
    for seed in SEEDS:
        text, expected, objective = drawn(seed)
        assert solutions(text, search) == sorted(expected), f"seed {seed}\n{text}"
        result = cspl.solve(cspl.parse(text), search)
        assert (result.status != "unsatisfiable", result.objective) == (bool(expected), objective), f"seed {seed}"


def test_a_model_that_is_written_out_keeps_its_solutions():
    for seed in SEEDS[:100]:
        text, expected, _ = drawn(seed)
        written = write_model(cspl.parse(text))
        assert solutions(written, "astar") == sorted(expected), f"seed {seed}\n{text}\n{written}"


def test_the_models_use_the_functions_and_operators_of_integers():
    functions = (
        "abs min max sum any all count len range zip enumerate alldiff all_different circuit no_overlap cumulative"
    )
    texts = "".join(drawn(seed)[0] for seed in SEEDS)
    signs = "<-> -> or and not == != <= >= < > in .. + - * // % ** if ↔ → ∨ || ∧ && ¬ = ≠ ≤ ≥ ∈ ∉ − × ·"
    wanted = [*(f"{name}(" for name in functions.split()), *signs.split(), "not in", "let", "def", "param", "weight"]
    assert [word for word in wanted if word not in texts] == []
