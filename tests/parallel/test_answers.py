"""Shared searches give the answers of brute force, however the tree is cut and whichever tasks are lost."""

from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import Parameters
from cspl.network.branching import Phase
from cspl.network.search import Settings
from cspl.parallel import worker
from cspl.parallel.search import ParallelSearch
from cspl.parallel.tasks import Bench, Brief, Compete, Report
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.searches import Workers
from tests.command_line import PROBLEMS
from tests.parallel.crews import QUEENS, Inline, queens, rows
from tests.random_networks import brute_force, least_cost, random_network

SEEDS = range(80)
PIGEONS = "var hole[1..13] in 1..12\nfor i in 1..13 for j in 1..i - 1:\n    hole[i] != hole[j]"
PIGEONS += "\nvar guest in 1..12\nguest != hole[1]"  # or else the pairs would become one `alldiff`


def unreliable(seed):
    return Inline(seed, losing=0.25, silences=2)


def reports(executor):
    return [report for report in executor.reports if isinstance(report, Report)]


def test_random_models_have_the_same_solutions(tiny_steps):
    shared = 0
    for seed in SEEDS:
        network, executor = random_network(seed, variables=(4, 6)), unreliable(seed)
        expected = sorted(brute_force(network))
        assert rows(cspl.solutions(network, executor=executor)) == expected, seed
        assert cspl.count(network, executor=unreliable(seed)) == len(expected), seed
        assert (cspl.solve(network, executor=unreliable(seed)).solution is None) == (not expected), seed
        shared += any(report.rows for report in reports(executor))
    assert shared > len(SEEDS) / 4


def test_random_models_have_the_same_optimum(tiny_steps):
    shared = 0
    for seed in SEEDS:
        network, executor = random_network(seed, optimize=True, variables=(4, 6)), unreliable(seed)
        cost, result = least_cost(network), cspl.solve(network, executor=executor)
        expected = ("unsatisfiable", None) if cost is None else ("optimal", network.objective_for(cost))
        assert (result.status, result.objective) == expected, seed
        shared += bool(reports(executor))
    assert shared > len(SEEDS) / 4


def test_wide_domains_are_split_at_bounds(tiny_steps):
    network = cspl.parse("var x, y in -400..400\nvar z in 0..3\n3 * x - 7 * y == z")
    assert rows(cspl.solutions(network, executor=unreliable(0))) == rows(cspl.solutions(network))


def test_counts_of_independent_parts_multiply(tiny_steps):
    text = "var a[1..5], b[1..4] in 1..5\nvar free in 1..7\nalldiff(a)\nalldiff(b)"
    assert cspl.count(cspl.parse(text), executor=unreliable(0)) == 120 * 120 * 7


@pytest.mark.parametrize("name", ["golomb.csp", "knapsack.csp", "tour.csp", "jobshop.csp", "graphs/map-50.txt"])
def test_optima_match_one_job(eager, name):
    network = cspl.load(PROBLEMS / name)
    result = cspl.solve(network, executor=unreliable(1))
    assert (result.status, result.objective) == ("optimal", cspl.solve(network).objective)


@pytest.mark.parametrize("seed", range(5))
def test_a_shared_tree_alone_proves_the_optimum(tiny_steps, monkeypatch, seed):
    """With competitors that never get anywhere, the proof rests on the subproblems and their cost limits."""
    monkeypatch.setattr("cspl.parallel.tasks.Compete._work", lambda *_: None)
    monkeypatch.setattr(ParallelSearch.__init__, "__defaults__", (Parameters(slice=60).only("depth-first"),))
    text = (PROBLEMS / "queens.csp").read_text() + f"minimize sum((i * {seed + 3} % 11) * q[i] for i in 1..n)"
    network = cspl.parse(text, {"n": 7})
    run = Run(network, Request(workers=Workers(executor=unreliable(seed))))
    result = run.execute()
    assert (result.status, result.objective) == ("optimal", cspl.solve(network, "backtrack").objective)
    assert run.statistics.subproblems_done > 1


def test_presolve_still_refutes_at_once(eager):
    executor = Inline()
    assert cspl.solve(cspl.parse(PIGEONS), executor=executor).status == "unsatisfiable"
    assert not executor.reports


def test_every_subproblem_is_accounted_for_and_the_problem_goes_once(tiny_steps):
    executor = Inline()
    run = Run(queens(8), Request(workers=Workers(executor=executor), counting=True))
    assert run.execute().count == QUEENS[8]
    assert run.statistics.subproblems_done == run.statistics.subproblems > 10 * executor._max_workers
    assert executor.copies == 1
    assert not worker._residents


def test_an_easy_problem_sends_no_task(monkeypatch):
    monkeypatch.setattr("cspl.parallel.team.monotonic", lambda: 0.0)
    executor = Inline()
    assert cspl.count(queens(8), executor=executor) == QUEENS[8]
    assert not executor.reports


def test_threads_share_the_problem(eager):
    with ThreadPoolExecutor(3) as executor:
        assert cspl.count(queens(10), executor=executor) == QUEENS[10]


def test_the_search_goes_on_alone_when_the_executor_breaks(tiny_steps):
    class Breaking(Inline):
        def submit(self, *call):
            if len(self.reports) > 20:
                raise BrokenExecutor
            return super().submit(*call)

    assert cspl.count(queens(8), executor=Breaking()) == QUEENS[8]


def test_workers_that_never_work_are_an_error(tiny_steps):
    with pytest.raises(cspl.Error, match="the workers cannot run the search: BrokenExecutor"):
        cspl.count(queens(8), executor=Inline(losing=1))


def test_a_worker_without_cspl_is_an_error(tiny_steps):
    class Bare(Inline):
        def submit(self, *call):
            future = Future()
            future.set_exception(ModuleNotFoundError("No module named 'cspl'"))
            return future

    with pytest.raises(cspl.Error, match="No module named 'cspl'"):
        cspl.count(queens(8), executor=Bare())


def test_a_worker_of_another_version_is_an_error(tiny_steps, monkeypatch):
    monkeypatch.setattr(worker, "VERSION", "0.0.1")
    with pytest.raises(cspl.Error, match="a worker has cspl 0.0.1"):
        cspl.count(queens(8), executor=Inline())


def test_a_closed_executor_is_an_error(tiny_steps):
    with ThreadPoolExecutor(1) as executor:
        pass
    with pytest.raises(cspl.Error, match="the executor takes no tasks"):
        cspl.count(queens(8), executor=executor)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "astar", "jobs": 2}, "'astar' runs on one job only"),
        ({"executor": 4}, "executor must be a concurrent.futures executor or a Dask client, not int"),
        ({"executor": Inline(), "cluster": ""}, "not both"),
    ],
)
def test_bad_options_are_errors(options, message):
    with pytest.raises(cspl.Error, match=message):
        cspl.solve(queens(8), **options)


def test_hidden_variables_repeat_nothing_across_workers(tiny_steps):
    for seed in range(30):
        network = random_network(seed, variables=(4, 6))
        for variable in network.variables[seed % 3 :: 3]:
            variable.hidden = True
        expected = sorted({tuple(row[each.index] for each in network.visible) for row in brute_force(network)})
        assert rows(cspl.solutions(network, executor=unreliable(seed))) == expected, seed
        assert cspl.count(network, executor=unreliable(seed)) == len(expected), seed


@pytest.mark.parametrize("seed", range(4))
def test_shared_clauses_and_late_tie_breakers_keep_the_optimum(eager, monkeypatch, seed):
    monkeypatch.setattr("cspl.engine.portfolio.portfolio.SYMMETRY_WAIT", 3 * seed + 1)
    monkeypatch.setattr("cspl.parallel.portfolio.PATIENCE", 0)
    loads = f"sum(w * (m[i] == k) for i, w in enumerate([37, 91, 58, 23, 77, 64, 45, 82, {19 + seed}]))"
    network = cspl.parse(f"var m[9] in 1..4\nminimize max({loads} for k in 1..4)")
    settings, executor = Settings(start={0: 3, 1: 3}), unreliable(seed)
    result = Run(network, Request(settings=settings, workers=Workers(executor=executor))).execute()
    assert (result.status, result.objective) == ("optimal", cspl.solve(network).objective)


def test_what_a_worker_learns_reaches_the_others(eager):
    search = EngineSearch(cspl.parse(PIGEONS.replace("13", "9").replace("12", "8") + "\nhole[1] + hole[2] != 7"))
    brief = Brief(problem := search.problem(), search.context.flat(problem), {}, [], Parameters().only("learning"))
    teacher, pupil, clauses = Bench(brief), Bench(brief), []
    while not (report := Compete(0, None, 0, []).run(teacher, Budget())).finished:
        clauses += report.clauses
    assert clauses
    Compete(0, None, 0, []).run(pupil, Budget())
    solver = pupil.portfolio.members[0].strategy.model.solver
    before = solver.clauses.used
    pupil.portfolio.exchange(clauses)
    assert solver.clauses.used > before


def test_phases_that_must_be_followed_go_with_workers(tiny_steps):
    def run(network, **options):
        network.phases = [Phase(tuple(network.variables))]
        return Run(network, Request("auto", Settings(follow_phases=True), Workers(executor=Inline()), **options))

    listed = list(run(queens(6), limit=None).solutions())
    assert listed == sorted(listed) and len(listed) == 4
    network = cspl.parse(
        (PROBLEMS / "queens.csp").read_text() + "maximize sum(i * q[i] * q[i] for i in 1..n)", {"n": 7}
    )
    assert run(network).execute().objective == cspl.solve(network, "backtrack").objective


@pytest.mark.parametrize("seed", range(3))
def test_workers_that_start_before_flattening_keep_the_optimum(tiny_steps, monkeypatch, seed):
    """The first of them has the local search to itself."""
    parameters = Parameters(slice=60, forced=["first-solution"])
    monkeypatch.setattr(ParallelSearch.__init__, "__defaults__", (parameters,))
    network = cspl.parse((PROBLEMS / "queens.csp").read_text() + f"minimize q[1] * {seed + 2} - q[4]", {"n": 6})
    result = cspl.solve(network, executor=(executor := Inline()))
    assert (result.status, result.objective) == ("optimal", cspl.solve(network, "backtrack").objective)
    assert any(report.statistics.record("annealing").work for report in executor.reports)
