"""The facts of a schedule by task, as placing the tasks one by one needs them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from cspl.network import build
from cspl.network.expression import Expression, Variable, bounds
from cspl.structure.reader import Clause
from cspl.structure.tasks import Schedule, Time

ORIGIN = 0  # the task that starts at time 0, from which fixed times are measured


@dataclass(slots=True)
class Use:
    """From `offset` after its time, a task needs some of a resource."""

    resource: int
    offset: int
    duration: Expression
    demand: Expression


@dataclass(slots=True)
class TimeLag:
    """Unless it is excused, a task's time is at least `lag` after that of the source."""

    source: int
    lag: Expression
    excused: Expression
    orders: bool  # the source always comes earlier in the list of tasks
    clause: Clause


@dataclass(slots=True)
class Rival:
    """Unless it is excused, a task's time is at least `lag` after that of the other, or at least `lead` before."""

    other: int
    lag: Expression
    lead: Expression
    excused: Expression


class Tasks:
    """Each time of the schedule is a task, numbered from 1, which starts at that time plus its shift. The clauses that
    are `kept` hold whenever the tasks are placed one by one, each after its predecessors and where there is room."""

    def __init__(self, schedule: Schedule, support: Callable[[Iterable[Expression]], list[Variable]]) -> None:
        self.schedule, self.support = schedule, support
        self.number = {time: task for task, time in enumerate(schedule.times, 1)}
        self.capacities = [resource.capacity for resource in schedule.placeable]
        self.uses: list[list[Use]] = [[] for _ in range(len(self.number) + 1)]
        self.precedences: list[list[TimeLag]] = [[] for _ in self.uses]
        self.exclusions: list[list[Rival]] = [[] for _ in self.uses]
        self.inputs: dict[Variable, Counter[int]] = defaultdict(Counter)  # with the tasks whose room they decide
        self._add_uses()
        self.shifts = [0, *[min([use.offset for use in uses], default=0) for uses in self.uses[1:]]]
        self._add_precedences()
        self._add_exclusions()
        self.order = self._topological_order()
        self.kept = schedule.clauses - {arc.clause for arcs in self.precedences for arc in arcs if not arc.orders}

    def amounts(self) -> Iterator[Expression]:
        """All that placing the tasks reads."""
        yield from self.capacities
        for uses, precedences, exclusions in zip(self.uses, self.precedences, self.exclusions, strict=True):
            yield from (each for use in uses for each in (use.duration, use.demand))
            yield from (each for arc in precedences for each in (arc.lag, arc.excused))
            yield from (each for pair in exclusions for each in (pair.lag, pair.lead, pair.excused))

    def _task(self, time: Time) -> int:
        return ORIGIN if time is None else self.number[time]

    def _add_uses(self) -> None:
        self._read(self.capacities)
        for place, resource in enumerate(self.schedule.placeable):
            for each in resource.tasks:
                self.uses[self._task(each.time)].append(Use(place, each.offset, each.duration, each.demand))
                self._read([each.duration, each.demand], self._task(each.time))

    def _add_precedences(self) -> None:
        ordered = set()
        for each in self.schedule.precedences:
            source, task = self._task(each.before), self._task(each.after)
            is_forward = each.unless == 0 and bounds(each.lag)[0] + self.shifts[task] - self.shifts[source] >= 0
            orders = source == ORIGIN or (is_forward and (task, source) not in ordered)  # of an equation, one half
            ordered.update([(source, task)] if orders else [])
            self.precedences[task].append(TimeLag(source, each.lag, each.unless, orders, each.clause))
            self._read([each.lag, each.unless])

    def _add_exclusions(self) -> None:
        for each in self.schedule.exclusions:
            first, second, excused = self._task(each.first), self._task(each.second), build.apply("or", 0, *each.unless)
            self.exclusions[second].append(Rival(first, each.lag, each.lead, excused))
            self.exclusions[first].append(Rival(second, each.lead, each.lag, excused))
            self._read([each.lag, each.lead, excused], first, second)

    def _read(self, terms: Iterable[Expression], *tasks: int) -> None:
        for variable in self.support(terms):
            self.inputs[variable].update(tasks)

    def _topological_order(self) -> list[int]:
        """Tasks that precede each other in a circle come last, and their precedences order nothing."""
        successors: list[list[int]] = [[] for _ in self.uses]
        for task, arcs in enumerate(self.precedences):
            for arc in arcs:
                if arc.orders and arc.source != ORIGIN:
                    successors[arc.source].append(task)
        waiting = Counter(task for tasks in successors for task in tasks)
        order = [task for task in self.number.values() if not waiting[task]]
        for task in order:
            for successor in successors[task]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    order.append(successor)
        left = [task for task in self.number.values() if waiting[task]]
        for task in left:
            for arc in self.precedences[task]:
                arc.orders = arc.orders and not waiting[arc.source]
        return order + left
