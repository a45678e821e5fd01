"""Each mechanism is broken on purpose, and a planted solution must show it: or else their silence means nothing."""

from contextlib import suppress

import pytest

import cspl
from cspl.budget import Stopped
from cspl.engine import kinds
from cspl.engine.checking.planted import SolverChecker
from cspl.engine.checking.witnesses import LostSolution
from cspl.engine.flatten import pipeline
from cspl.engine.flatten.primitives import Inequality
from cspl.engine.listing.component_counter import ComponentCounter
from cspl.engine.listing.listers import BlockingLister, Sampler, TreeLister
from cspl.engine.portfolio import divided
from cspl.engine.posting import linear, tasks
from cspl.engine.relaxation import attachment, cutting
from cspl.engine.search import strategy
from cspl.engine.search.learning import Learning
from cspl.engine.symmetry import permutations, rows, values
from cspl.errors import InternalError
from cspl.network import build
from cspl.network.domain import Domain
from cspl.structure.normal import unary
from tests.command_line import PROBLEMS
from tests.engine.harness import engine
from tests.engine.lifelike import FAMILIES, bins, choices, colors, sites, tour
from tests.engine.lifelike import tasks as schedules
from tests.engine.test_forced import WAITING, case


def after(change):
    """Wraps a function so that `change` makes something else of its result."""
    return lambda original: lambda *given: change(original(*given), *given)


def tighter_flat(flat, *_):
    for row in flat.of(Inequality):
        row.form = row.form + max(map(abs, row.form.terms.values()))
    return flat


def fuller_bins(conditions, *_):
    return [build.apply(">", *each.operands) for each in conditions]


def tighter_cuts(cuts, *_):
    return [(depth, (factors, least, most - 1)) for depth, (factors, least, most) in cuts]


def tighter_roundings(choose):
    return lambda self, rounded, point: choose(self, tighter_cuts(rounded), point)


def tighter_separators(init):
    return lambda self, separators: init(self, [after(tighter_cuts)(each) for each in separators])


def two_orders(leads):
    return lambda swap, ranks, rising, length: leads(swap, ranks, set(), length)


def one_more_value(_, problem, graph, group, clique, alike):
    problem.tie_breakers.append(build.apply("!=", group[0], group[1]) if len(alike) % 2 else 0)


def inflated_bound(outcome, search):
    search.bound = None if search.bound is None else search.bound + 10**15
    return outcome


def shorter_clause(check):
    return lambda self, solver, clause: check(self, solver, clause[:1])


def stricter_linear(make):
    return lambda store, terms, limit, guards: make(store, terms, limit - max(terms.values()), guards)


def all_exclusive(_, root):
    return [resource.tasks for resource in root.flat.of(tasks.primitives.Cumulative)]


def overreaching_probes(probes, posting):
    posting.store.set_lower(cost := posting.flat.cost[0], posting.store.bounds(cost)[1], 0)
    return probes if attachment.probing.settle(posting.solver) else None


# What is broken, how, the models and the strategy that show it, and who must be blamed.
FAULTS = {
    "unary": (
        unary,
        "breaking_values",
        after(lambda gone, _, x: Domain.of([x.high])),
        bins,
        "learning",
        "the normal form",
    ),
    "components": (divided, "batched", after(lambda parts, _: [*parts, parts[-1]]), bins, "learning", "peeling or"),
    "cliques": (divided.DifferenceGraph, "overcrowded", after(lambda *_: True), colors, "learning", "a refutation"),
    "value-symmetry": (values, "_order_first_uses", after(one_more_value), colors, "learning", "a tie breaker"),
    "row-symmetry": (rows, "_leads", two_orders, bins, "learning", "a tie breaker"),
    "false symmetry": (permutations.Verifier, "is_symmetry", after(lambda *_: True), bins, "learning", "a tie breaker"),
    "flattening": (strategy, "flatten", after(tighter_flat), choices, "learning", "flattening"),
    "least-loads": (pipeline, "least_loads", after(fuller_bins), bins, "learning", "flattening"),
    "a propagator": (linear, "Linear", stricter_linear, choices, "learning", "flattening|propagation"),
    "exclusive-tasks": (tasks, "exclusive_sets", after(all_exclusive), schedules, "learning", "propagation"),
    "clauses": (SolverChecker, "check_clause", shorter_clause, choices, "learning", "a learned clause"),
    "bounds": (Learning, "advance", after(inflated_bound), tour, "learning", "the bound"),
    "linear-probing": (attachment.probing, "probe", after(overreaching_probes), choices, "linear", "propagation"),
    "rounded cuts": (cutting.Cutting, "choose", tighter_roundings, choices, "linear", "a row of"),
    "clique-cuts": (cutting.Cutting, "__init__", tighter_separators, choices, "linear", "a row of"),
    "route-cuts": (cutting.Cutting, "__init__", tighter_separators, tour, "linear", "a row of"),
    "nearest-cuts": (cutting.Cutting, "__init__", tighter_separators, sites, "linear", "a row of"),
    "completion-cuts": (cutting.Cutting, "__init__", tighter_separators, schedules, "linear", "a row of"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_solution_shows_the_fault(name, monkeypatch):
    owner, attribute, wrap, family, searcher, blamed = FAULTS[name]
    monkeypatch.setattr(owner, attribute, wrap(getattr(owner, attribute)))
    with pytest.raises(LostSolution, match=f"^({blamed})"):
        for seed in range(FAMILIES.index(family), 200, len(FAMILIES)):
            network, solutions, _ = case(seed)
            options = {"forced": [*WAITING, searcher], "planted": solutions[:20], "slice": 2000}
            with suppress(Stopped):  # the strategy does not suit this one
                list(engine(network, searcher, **options).improvements())


def test_a_bound_above_a_solution_is_an_internal_error(monkeypatch):
    def overreach(search):
        search.bound = 0
        return kinds.PAUSED

    monkeypatch.setattr(Learning, "advance", overreach)
    network = cspl.parse("var x[9] in 0..9\nalldiff(x)\nminimize x[0] - x[1]")
    with pytest.raises(InternalError, match="no solution costs under 0"):
        list(
            engine(
                network, "learning", "depth-first", forced=["learning", "depth-first"], slice=100, presolve=False
            ).improvements()
        )


@pytest.mark.parametrize("kind", [BlockingLister, Sampler, ComponentCounter])
def test_a_lister_that_ends_short_of_what_was_found_is_an_internal_error(kind, monkeypatch):
    def give_up(lister):
        lister.work += 100
        lister.finished = search.statistics.counted > 1

    monkeypatch.setattr(kind, "advance", give_up)
    search = engine(cspl.load(PROBLEMS / "queens.csp"), forced=[kind.name], slice=100)
    with pytest.raises(InternalError, match="proved that there are 0 solutions"):
        search.count()


@pytest.mark.parametrize("ask", [cspl.count, lambda network: list(cspl.solutions(network))])
def test_finding_none_of_the_optimal_solutions_is_an_internal_error(ask, monkeypatch):
    monkeypatch.setattr(TreeLister, "advance", lambda lister: setattr(lister, "finished", True))
    with pytest.raises(InternalError, match="a solution that is known"):
        ask(cspl.parse("var x[3] in 1..4\nalldiff(x)\nminimize sum(x)"))
