"""Single constraints of great size. Limits on the work, not on time, show that no step is quadratic."""

import random
from types import SimpleNamespace

import pytest

import cspl
from cspl.budget import Budget, Stopped
from cspl.engine import kinds
from cspl.engine.flatten import table
from cspl.engine.posting import cycles, tables
from cspl.engine.search.diving import Diving
from cspl.engine.search.walking import Walking
from tests.engine.harness import engine, hold_to_brute_force


def diving(text, params=None):
    search = engine(cspl.parse(text, params))
    return Diving(search.problem(), search.context)


def work_to_solve(text, params=None):
    strategy = diving(text, params)
    while (outcome := strategy.advance()) == kinds.PAUSED:
        pass
    assert outcome == kinds.CONSISTENT
    return strategy.work


def test_a_long_sum_is_not_added_up_at_each_step():
    assert work_to_solve("var x[4000] in 0..9\nsum(x) <= 30000") < 4000 * 1000


@pytest.mark.parametrize("seed", range(4))
def test_a_sum_that_is_kept_current_loses_and_invents_nothing(seed):
    rng = random.Random(seed)
    first, second = (" + ".join(f"{rng.randint(-4, 4)} * x[{i}]" for i in range(5)) for _ in range(2))
    text = f"var x[5] in -1..2\n{first} == 2\nx[0] >= 0\n{second} <= 0 or x[1] == 1"
    hold_to_brute_force(cspl.parse(text), presolve=False, checking=True, long_sum=2)


def test_a_wide_alldiff_looks_up_what_is_taken():
    assert work_to_solve("var x[300] in 1..10**9\nalldiff(x)") < 300 * 300 * 40


def test_a_wide_alldiff_forgets_what_was_taken_in_another_branch():
    text = "var x[4] in {1, 2, 3, 10**6}\nalldiff(x[0], x[1] + 1, x[2], x[3] - 1, 2)"
    hold_to_brute_force(cspl.parse(text), checking=True)


def test_the_fixed_terms_of_an_alldiff_are_not_compared_in_pairs():
    text = "var x[3000] in 1..3000\nalldiff(x)\nfor i in 1..2990: x[i] == i"
    assert work_to_solve(text) < 3000 * 300
    assert not engine(cspl.parse(f"{text}\nx[0] == 7")).count()


def test_no_cycle_is_sought_along_a_whole_trail_of_trimmed_values():
    looks = []
    trimmed = (kinds.TRIMMED, 0, 1, 0, 1, 0)
    store = SimpleNamespace(event_count=10**6)
    cycles.break_cycle(SimpleNamespace(store=store, event=lambda event: looks.append(event) or trimmed))
    assert len(looks) == cycles.RECENT


def test_a_task_meets_only_the_steps_from_its_start_on():
    assert work_to_solve("var s[400] in 0..10**5\nno_overlap(s, [3 for i in 1..400])") < 400 * 400 * 50


def test_tasks_in_falling_order_are_not_sorted_by_insertion_alone():
    text = "var s[2000] in 0..10**5\nno_overlap(s, [3 for i in 1..2000])\nfor i in 0..1999: s[i] == 3 * (2000 - i)"
    assert work_to_solve(text) < 2000 * 2000
    assert cspl.solve(cspl.parse(text.replace("[3 for", "[3 + (i == 900) for"))).status == "unsatisfiable"


def test_a_large_interpreted_condition_does_not_hold_up_a_slice():
    strategy = diving("var x[500] in 1..500\nnot alldiff(x)")
    assert strategy.advance() == kinds.PAUSED
    assert strategy.work < 1_000_000
    assert cspl.solve(cspl.parse("var x[120] in 1..120\nnot alldiff(x)")).status == "satisfiable"


def test_setting_up_a_walk_can_be_stopped():
    search = engine(cspl.parse("var x, y in 1..3\nx != y"))
    problem = search.problem()
    search.context.budget.stop("asked to")
    with pytest.raises(Stopped):
        Walking(problem, search.context)


def test_a_large_table_counts_once_towards_the_cost_of_setting_up():
    text = "let rows = {(i, j) for i in 1..120 for j in 1..100}\nvar x, y, z in 1..120\n(x, y) in rows\n(y, z) in rows"
    assert 12_000 < engine(cspl.parse(text)).problem().size < 12_100


@pytest.mark.parametrize("seed", range(4))
def test_a_large_table_explains_itself_by_whole_domains(seed):
    rng = random.Random(seed)
    rows = {tuple(rng.choices(range(4), k=3)) for _ in range(20)}
    text = f"var x[5] in 0..3\nfor i in 0..2: (x[i], x[i + 1], x[i + 2]) in {rows}\nx[0] + x[4] != x[2]"
    hold_to_brute_force(cspl.parse(text), presolve=False, checking=True, max_explained=0)


def test_a_wide_table_gets_no_bitsets(monkeypatch):
    monkeypatch.delattr(tables, "RowBitsets")
    text = "var x, y in 0..10**9\n(x, y) in {(i * 10**6, i * i * 10**4) for i in 1..100}\nx == y"
    assert cspl.count(cspl.parse(text)) == 1


def test_sorting_a_table_can_be_stopped(monkeypatch):
    monkeypatch.setattr(table, "RUN", 7)
    rows, budget = frozenset((i * 37 % 101, i) for i in range(100)), Budget()
    assert list(table._in_order(rows, budget)) == sorted(rows)
    budget.stop("asked to")
    with pytest.raises(Stopped):
        next(table._in_order(rows, budget))
