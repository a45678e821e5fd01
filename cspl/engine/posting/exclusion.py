"""Sets of tasks of which no two fit together, on one resource or another. Each such set is a machine."""

from __future__ import annotations

from cspl.engine.flatten.primitives import ONE, Cumulative, FlatTask
from cspl.engine.flatten.root import Root
from cspl.structure.cliques import BitsetGraph, members

SEEDS = 8  # tasks from which a set is grown, for each resource
CANDIDATES = 8  # that are compared at each step: the longest


def exclusive_sets(root: Root) -> list[list[FlatTask]]:
    """The longest that a greedy search finds, at most as many as there are resources. Every demand is 1."""
    resources, bounds = root.flat.of(Cumulative), root.store.bounds
    distinct = dict.fromkeys(task._replace(demand=ONE) for resource in resources for task in resource.tasks)
    tasks = sorted(distinct, key=lambda task: -bounds(task.duration)[0])
    conflicts = _conflicts(root, tasks)
    graph = BitsetGraph(conflicts, root.budget, CANDIDATES)
    seeds = sorted(range(len(tasks)), key=lambda place: -conflicts[place].bit_count())
    cliques, covered = list[list[int]](), set[int]()
    for seed in seeds:
        if conflicts[seed].bit_count() < 2 or len(cliques) == SEEDS * len(resources):
            break
        if seed not in covered:
            cliques.append(members(graph.grown(1 << seed, conflicts[seed])))
            covered.update(cliques[-1])
    sets = [[tasks[place] for place in clique] for clique in cliques if len(clique) > 2]
    sets.sort(key=lambda own: -sum(bounds(task.duration)[0] for task in own))
    return sets[: len(resources)]


def _conflicts(root: Root, tasks: list[FlatTask]) -> list[int]:
    """For each task, those that cannot run beside it, as bits."""
    places, conflicts = {task: place for place, task in enumerate(tasks)}, [0] * len(tasks)
    for resource in root.flat.of(Cumulative):
        capacity = root.store.bounds(resource.capacity)[1]
        users = sorted(
            (root.store.bounds(task.demand)[0], places[task._replace(demand=ONE)]) for task in resource.tasks
        )
        rest, hungry = list(users), 0
        for demand, place in users:
            while rest and demand + rest[-1][0] > capacity:
                hungry |= 1 << rest.pop()[1]
            if hungry:
                conflicts[place] |= hungry & ~(1 << place)
    return conflicts
