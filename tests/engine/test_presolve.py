import itertools
import random

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.presolve.peeling import Peeling
from cspl.engine.symmetry import values
from cspl.structure.cliques import DifferenceGraph
from tests.engine.harness import engine, hold_to_brute_force, hold_to_least_cost


def problem_of(text):
    return engine(cspl.parse(text)).problem()


def symmetric_model(seed):
    """Mostly `!=`, with now and then something that tells values apart."""
    rng = random.Random(seed)
    pairs = list(itertools.combinations(range(6), 2))
    lines = [f"var x[6] in 1..{rng.randint(2, 4)}"]
    lines += [f"x[{a}] != x[{b}]" for a, b in rng.sample(pairs, rng.randint(3, 13))]
    for _ in range(rng.choice([0, 0, 1, 2])):
        a, b, c = (f"x[{index}]" for index in rng.sample(range(6), 3))
        value = rng.randint(1, 3)
        extras = [f"{a} != {value}", f"{a} == {b} or {b} == {c}", f"{a} < {b}", f"alldiff({a}, {b}, {c})"]
        extras += [f"count(x, {value}) == 2", f"{a} in {{1, 3}} -> {b} == {c}", f"{a} == {value} or {b} != {c}"]
        lines.append(rng.choice(extras))
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(60))
def test_symmetry_and_peeling_keep_the_answers(seed):
    text = symmetric_model(seed)
    hold_to_brute_force(cspl.parse(text))
    goals = ["minimize max(x)", "minimize max(x)", "maximize max(x)", "prefer x[0] == x[5]\nprefer x[1] == 2"]
    hold_to_least_cost(cspl.parse(f"{text}\n{goals[seed % 4]}"))


def test_a_clique_is_found_and_takes_the_first_values():
    problem = problem_of("var x[7] in 1..6\nfor a in 0..4 for b in 0..a-1: x[a] != x[b]\nx[5] != x[6]\nx[0] != x[5]")
    graph = DifferenceGraph(problem.domains, problem.conditions, Budget())
    assert {variable.index for variable in graph.largest} == set(range(5))
    assert [len(clique) for clique in graph.tight_cliques()] == [5]
    values.break_ties(problem, graph, Budget())
    assert [each.operands[1] for each in problem.tie_breakers] == [1, 2, 3, 4, 5]


def test_pigeons_are_refuted_without_search():
    result = cspl.solve(cspl.parse("var x[40] in 1..39\nfor a in 0..39 for b in 0..a-1: x[a] != x[b]"))
    assert (result.status, result.stats["nodes_expanded"]) == ("unsatisfiable", 0)


def test_a_path_is_peeled_up_to_what_holds_it():
    problem = problem_of("var x[9] in 1..2\nfor i in 0..7: x[i] != x[i+1]\nx[0] + x[1] == 3")
    assert [variable.index for variable in Peeling(problem, Budget()).core.domains] == [0, 1]


def test_counts_of_components_multiply():
    text = "var x[60], y[60] in 1..3\nvar fixed in {2}\nfor i in 0..59: x[i] + fixed < y[i] + 2"
    assert cspl.count(cspl.parse(text)) == 3**60


def test_many_small_parts_are_solved_and_optimized():
    text = "var x[300], y[300] in 1..3\nfor i in 0..299: x[i] < y[i]"
    assert cspl.solve(cspl.parse(text)).status == "satisfiable"
    assert cspl.solve(cspl.parse(f"{text}\nmaximize sum(x) - sum(y)")).objective == -300


def test_equal_subexpressions_are_lowered_once():
    def variables(copies):
        search = engine(cspl.parse(f"var x, y, z in 0..999\nfor i in 1..{copies}: x * y + max(x, z) != z + i"))
        return search.context.lower(search.problem()).solver.store.view_count

    assert variables(20) == variables(1)


def test_an_oversubscribed_timetable_is_refuted_by_the_linear_program():
    rows = "var x[16, 30] in 1..4\nfor c in 0..15 for s in 1..3: count(x[c], s) == s + 1"
    columns = "for t in 0..29 for s in 1..3: count([x[c, t] for c in 0..15], s) <= 1 + (s > 1)"
    search = engine(cspl.parse(f"{rows}\n{columns}"), "linear")
    assert search.first() is None
    assert search.statistics.nodes_expanded == 0
