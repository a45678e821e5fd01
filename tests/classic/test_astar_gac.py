import itertools
import random
import tracemalloc

import pytest

from cspl.classic import events
from cspl.classic.accelerated import astar_gac
from cspl.classic.accelerated.astar_coloring import AcceleratedAStarColoring as AStarColoring
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.searches import AStarSearch
from cspl.errors import Error
from cspl.network import build
from cspl.network.network import Objective
from cspl.network.search import Settings
from tests.classic.models import coloring, model, problem, shown, solves
from tests.random_networks import brute_force


def test_what_gac_solves_needs_no_assumption():
    search = AStarSearch(problem("examples/three_variables.csp"))
    assert search.first() == (3, 2, 4)
    counts = search.statistics
    assert (counts.nodes_generated, counts.nodes_expanded, counts.path_length) == (1, 0, 0)


@pytest.mark.parametrize(("name", "params"), [("queens.csp", {"n": 20}), ("sudoku.csp", {}), ("money.csp", {})])
def test_it_needs_no_code_for_a_puzzle(name, params):
    network = problem(name, params=params)
    assert solves(AStarSearch(network).first(), network)


def test_a_stuck_search_counts_the_values_of_an_alldiff(monkeypatch):
    monkeypatch.setattr(astar_gac, "PATIENCE", 1)
    network = model("var pigeon[7] in 1..6", "alldiff(pigeon)")
    default, chosen = AStarSearch(network), AStarSearch(network, Settings(variable="mrv"))
    assert default.first() is chosen.first() is None
    assert default.statistics.nodes_generated < 200 < 1000 < chosen.statistics.nodes_generated


def test_counting_values_loses_no_solution_and_does_not_depend_on_being_watched(monkeypatch):
    monkeypatch.setattr(astar_gac, "PATIENCE", 1)
    for seed in range(30):
        rng = random.Random(seed)
        network = model(
            *(f"var {name} in {rng.sample(range(5), rng.randint(2, 4))}" for name in "abcdef"),
            *(f"alldiff({', '.join(rng.sample('abcdef', rng.randint(4, 5)))})" for _ in range(2)),
        )
        plain, watched = AStarSearch(network), AStarSearch(network, Settings(observer=lambda event: None))
        assert sorted(plain.solutions()) == sorted(watched.solutions()) == sorted(brute_force(network)), seed
        assert plain.statistics.nodes_generated == watched.statistics.nodes_generated, seed


def test_events_describe_the_tree():
    network, seen = problem("australia.csp").feasible(), []
    search = AStarGAC(network, Settings(observer=seen.append))
    solution = next(search.solutions())
    nodes = [event.node for event in seen if isinstance(event, events.Visited)]
    assert [node.g for node in nodes] == list(range(search.statistics.path_length + 1))
    assert all(node.h == sum(domain.size - 1 for domain in node.domains) for node in nodes)
    assert nodes[1].assumption.variable.name == "SA"
    assert shown(network, nodes[1].domains)["WA"] == ["green", "blue"]
    assert len(nodes[2].forced) == 4
    assert sum(isinstance(event, events.Assumed) for event in seen) == search.statistics.nodes_generated - 1
    assert seen[-1] == events.Solved(solution)


def test_an_observer_may_do_without_details_for_a_while():
    class Observer(list):
        wants_details = True

        def __call__(self, event):
            self.append(event)
            self.wants_details = len(self) < 50

        def __bool__(self):
            return True

    network, full, sparing = problem("queens.csp", params={"n": 6}), [], Observer()
    for observer in full.append, sparing:
        AStarSearch(network, Settings(observer=observer)).count()
    details = events.Revised, events.Queued, events.Assumed
    assert not any(isinstance(event, details) for event in sparing[-20:])
    counts = [[event.counts for event in seen if isinstance(event, events.Visited)] for seen in (full, sparing)]
    assert counts[0] == counts[1]


def test_rerun_queues_only_the_neighbors_of_the_assumption():
    seen = []
    AStarGAC(coloring(4, [(0, 1), (1, 2), (2, 3)], 3), Settings(observer=seen.append)).search()
    start = next(place for place, event in enumerate(seen) if isinstance(event, events.Assumed))
    queue, revision = seen[start + 1 : start + 3]
    assert [arc.variable.name for arc in queue.waiting] == ["v0", "v2"]
    assert (seen[start].assumption.variable.name, revision.variable.name, revision.depth) == ("v1", "v0", 1)
    assert [arc.variable.name for arc in revision.waiting] == ["v2"]


def test_h_can_be_overridden():
    class Breadth(AStarGAC):
        def heuristic(self, state):
            return 0

    network = model("var x, y, z in 1..3")
    diving, broad = AStarGAC(network), Breadth(network)
    assert diving.search().g == broad.search().g == 3
    assert (diving.statistics.nodes_expanded, broad.statistics.nodes_expanded) == (3, 1 + 3 + 9)


@pytest.mark.parametrize("patience", [1, astar_gac.PATIENCE])
def test_colorings_agree_with_brute_force(monkeypatch, patience):
    monkeypatch.setattr(astar_gac, "PATIENCE", patience)
    for seed in range(60):
        rng = random.Random(seed)
        edges = [pair for pair in itertools.combinations(range(5), 2) if rng.random() < 0.5]
        network = coloring(5, edges, rng.randint(1, 4))
        every = brute_force(network)
        patterns = {tuple(map(values.index, values)) for values in every}
        found = list(AStarColoring(network).solutions())
        assert set(found) <= every
        assert {tuple(map(values.index, values)) for values in found} == patterns
        assert AStarSearch(network).count() == len(every)
        network.objectives = [Objective(build.apply("max", *network.variables))]
        best = min(map(max, AStarSearch(network).improvements()), default=None)
        assert best == min(map(max, every), default=None)


def test_the_coloring_layer_takes_only_colorings():
    with pytest.raises(Error, match="not a graph coloring"):
        AStarColoring(problem("queens.csp"))


def test_the_spiral_needs_four_colors():
    refuted = AStarSearch(problem("graphs/spiral-500.txt", k=3))
    assert refuted.first() is None
    assert None in refuted.final_state()
    for k in 4, 10:
        search = AStarSearch(problem("graphs/spiral-500.txt", k=k))
        assert solves(search.first(), search.network)
        assert search.statistics.nodes_expanded < 1000
    assert max(list(AStarSearch(problem("graphs/spiral-500.txt")).improvements())[-1]) == 4


def test_states_share_what_they_do_not_change():
    network = coloring(1500, [(index, index + 1) for index in range(1499)], 3)
    search = AStarSearch(network)
    tracemalloc.start()
    search.first()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak / search.statistics.nodes_generated < 4000  # a list of the domains would take 12,000 bytes
