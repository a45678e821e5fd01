"""Neighborhoods of a schedule. Held tasks keep their resources and their order, but not their times.

The order on a shared resource is a partial order schedule, as in Godard, Laborie and Nuijten, "Randomized large
neighborhood search for cumulative scheduling", 2005.
"""

from __future__ import annotations

from random import Random

from cspl.engine.core.views import variable_of
from cspl.engine.flatten.primitives import Cumulative, Disjunctive, FlatTask
from cspl.engine.lns.holding import Arc, Holding
from cspl.engine.lns.neighborhoods import Connected, LargeNeighborhood
from cspl.engine.lns.structure import FlatStructure
from cspl.engine.problem import Assignment


class AnyTasks(LargeNeighborhood):
    """Any tasks. A task is named by the variable of its start."""

    def __init__(self, structure: FlatStructure, holding: Holding, random: Random, held: list[int]) -> None:
        super().__init__(structure, holding, random, held)
        flat = structure.flat
        self.unpaired = unpaired(structure)
        # With each start, what says whether the task is present, how long it takes and how much it needs.
        self.traits = [
            (x, start, start)
            for start, x in dict.fromkeys(
                (variable_of(task.start[0]), variable_of(view))
                for resource in structure.resources
                for task in resource.tasks
                for view in (flat.meaning(task.present)[1], task.duration, task.demand)
            )
            if flat.domains[x >> 1].size > 1 and x not in structure.starts
        ]

    def free(self, size: int, best: Assignment) -> set[int]:
        return set(self.random.sample(self.held, size))

    def hold(self, free: set[int]) -> None:
        self.holding.hold_orders(self.structure.flat.orderings, free)
        self.holding.hold_orders(self.traits, free)
        for resource in self.unpaired:
            self.holding.hold_arcs(self._chains(resource, free))

    def present(self, resource: Disjunctive | Cumulative) -> list[FlatTask]:
        current, meaning = self.holding.current, self.structure.flat.meaning
        self.charge(len(resource.tasks) // 2)
        return [task for task in resource.tasks if current(meaning(task.present)[1]) >= meaning(task.present)[2]]

    def _chains(self, resource: Disjunctive | Cumulative, free: set[int]) -> list[Arc]:
        """Each task takes the units that it needs from those that have ended latest, and comes after those."""
        current = self.holding.current
        tasks = [task for task in self.present(resource) if variable_of(task.start[0]) not in free]
        tasks.sort(key=lambda task: current(task.start[0]) + task.start[1])
        self.charge(3 * len(tasks))
        arcs: list[Arc] = []
        holders: list[tuple[int, tuple[int, int], int]] = []  # rising: when a task ends, the term for that, its units
        for task in tasks:
            start, offset = task.start
            needed = demand = current(task.demand) if isinstance(resource, Cumulative) else 1
            for place in reversed(range(len(holders))):
                ends, end, units = holders[place]
                if needed > 0 and ends <= current(start) + offset:
                    arcs.append((end[0], start, end[1] - offset))
                    holders[place : place + 1] = [(ends, end, units - needed)] if units > needed else []
                    needed -= units
            holders.append((current(task.end[0]) + task.end[1], task.end, demand))
            holders.sort()
        return arcs


class TimeWindow(AnyTasks):
    """The tasks that start in one stretch of time, or two."""

    def free(self, size: int, best: Assignment) -> set[int]:
        parts = self.random.choice((1, 1, 2))
        return set[int]().union(*[self.window(self.held, size // parts + 1) for _ in range(parts)])

    def window(self, starts: list[int], length: int) -> list[int]:
        self.charge(len(starts) // 8)
        first = min(self.random.randint(-length // 2, len(starts)), len(starts) - length)
        return sorted(starts, key=self.holding.current)[max(0, first) :][:length]


class Resources(TimeWindow):
    """The tasks of a few resources, in one stretch of time if they are many."""

    def free(self, size: int, best: Assignment) -> set[int]:
        starts: set[int] = set()
        wanted = size * self.random.choice((1, 2, 3))
        for resource in self.random.sample(self.structure.resources, len(self.structure.resources)):
            if len(starts) < wanted:
                starts.update(variable_of(task.start[0]) for task in self.present(resource))
        return set(self.window(sorted(starts), size))


class LinkedTasks(AnyTasks, Connected):
    """Tasks that conditions link, as the steps of a job are."""

    def free(self, size: int, best: Assignment) -> set[int]:
        variables = self.structure.variable_of
        seeds = [variables[x] for x in self.random.sample(self.held, 1 + size // 8) if x in variables]
        return self.around(seeds, size) if seeds else super().free(size, best)


def unpaired(structure: FlatStructure) -> list[Disjunctive | Cumulative]:
    """The resources whose tasks have no Booleans for their order."""
    return [each for each in structure.resources if isinstance(each, Cumulative) or not each.paired]


def times(structure: FlatStructure) -> list[int]:
    """The variables that arcs may join."""
    terms = [term for each in unpaired(structure) for task in each.tasks for term in (task.start, task.end)]
    return list(dict.fromkeys(variable_of(view) for view, _ in terms))


def of_schedules(structure: FlatStructure, holding: Holding, random: Random) -> list[LargeNeighborhood]:
    held = sorted(x for x in structure.starts if structure.flat.domains[x >> 1].size > 1)
    kinds = (AnyTasks, TimeWindow, Resources, LinkedTasks) if len(held) > 2 else ()
    return [kind(structure, holding, random, held) for kind in kinds]
