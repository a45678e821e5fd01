"""Reads the current schedule of a local search as a shop: operations on machines, precedences and delivery times."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Node, Unsupported
from cspl.engine.local.model import Model
from cspl.network.domain import Domain
from cspl.network.expression import Expression

MOST_MODES = 64  # values of a task's option that are tried


@dataclass(slots=True)
class Operation:
    """A task on a machine. One that is not `active` can replace the task's only active one, if its option takes the
    `value`."""

    task: int
    machine: int
    length: int
    active: bool = True
    value: int = 0


class Shop:
    """The cost is the latest `start + delivery` of any task. Other constraints are left out, so a schedule of the shop
    is only a proposal. Raises `Unsupported` for another cost, a resource that tasks can share, or a time lag that does
    not order its tasks."""

    def __init__(self, model: Model, graph: Graph) -> None:
        self.model, self.graph, self.tasks = model, graph, model.structure.tasks
        if not self.tasks.number or self.tasks.uses[0] or any(self.tasks.exclusions):
            raise Unsupported
        if not all(resource.is_machine for resource in self.tasks.schedule.placeable):
            raise Unsupported
        if any(use.offset != self.tasks.shifts[task] for task, uses in enumerate(self.tasks.uses) for use in uses):
            raise Unsupported
        self.nodes = [0, *map(model.number, self.tasks.number)]  # of the times, by task
        self.shifts = shifts = self.tasks.shifts
        domains = [Domain.of([0]), *[model.structure.reader.domains[time] for time in self.tasks.number]]
        self.releases = [domain.low + shift for domain, shift in zip(domains, shifts, strict=True)]
        self.deadlines = [domain.high + shift for domain, shift in zip(domains, shifts, strict=True)]
        self.starts = [graph.value(node) + shift for node, shift in zip(self.nodes, shifts, strict=True)]
        rank = {task: place for place, task in enumerate(self.tasks.order)}
        self.order = sorted(rank, key=lambda task: (self.starts[task], rank[task]))
        self.parts = self._parts()
        self.deliveries = {task: max(map(graph.value, own)) - self.starts[task] for task, own in self.parts.items()}
        self.arcs: list[tuple[int, int, int]] = []  # source, target and lag
        self._lags_from: dict[int, list[int]] = defaultdict(list)  # their nodes
        for task, arcs in enumerate(self.tasks.precedences):
            for arc in arcs:
                lag = self._value(arc.lag) + shifts[task] - shifts[arc.source]
                if arc.orders and not self._value(arc.excused):
                    self.arcs.append((arc.source, task, lag))
                    self._lags_from[arc.source].append(model.number(arc.lag))
                elif not arc.orders and 2 * -lag < graph.value(graph.cost):  # a very long one seldom binds
                    raise Unsupported
        if any(source and self.starts[source] + lag > self.starts[task] for source, task, lag in self.arcs):
            raise Unsupported
        self.operations = [each for task in self.order for each in self._operations(task)]
        self.options: dict[int, int] = {}  # for each task that can change machines, the node that says which
        self._add_modes()
        self.machine_count = len(self.tasks.capacities)

    def _value(self, amount: Expression) -> int:
        return self.graph.value(self.model.number(amount))

    def _parts(self) -> dict[int, list[int]]:
        """The nodes of which the cost is the greatest, by the task that each moves with."""
        number = self.model.layout.number
        task_of = {self.model.translation.value(start): task for start, task in self.tasks.number.items()}
        parts = defaultdict(list)
        for part in self.model.parts:
            if isinstance(part, Node):
                is_linear = part.kind in (operators.SUM, operators.CLAMP)
                terms = zip(part.coefficients, part.operands, strict=True) if is_linear else [(1, part)]
                timed = [(factor, task_of[term]) for factor, term in terms if term in task_of]
                if [factor for factor, _ in timed] != [1] or part not in number:
                    raise Unsupported
                parts[timed[0][1]].append(number[part])
        if not parts:
            raise Unsupported
        return dict(parts)

    def _operations(self, task: int) -> list[Operation]:
        lengths = {use.resource: self._value(use.duration) for use in self.tasks.uses[task] if self._value(use.demand)}
        return [Operation(task, machine, length) for machine, length in lengths.items() if length > 0]

    def _add_modes(self) -> None:
        active: dict[int, list[Operation]] = defaultdict(list)
        for operation in self.operations:
            active[operation.task].append(operation)
        for option, task in self.model.structure.options.items():
            domain, node = self.model.structure.reader.domains[option], self.model.number(option)
            is_own = self.tasks.inputs[option].keys() <= {0, task} and task not in self.options
            if is_own and len(active[task]) == 1 and domain.size <= MOST_MODES:
                active[task][0].value = self.graph.value(node)
                if modes := list(self._modes(active[task][0], node, list(domain))):
                    self.options[task] = node
                    self.operations += modes

    def _modes(self, current: Operation, option: int, values: list[int]) -> Iterator[Operation]:
        """The other machines of a task: values of its option that shift all that waits for it by the change in its
        length, and change no other lag."""
        graph, task = self.graph, current.task
        following = [*self._lags_from[task], *self.parts.get(task, ())]
        unchanged = [self.model.number(arc.lag) for arc in self.tasks.precedences[task]]
        before = [graph.value(node) - current.length for node in following] + list(map(graph.value, unchanged))
        for value in values:
            graph.assign(option, value)
            graph.propagate()
            match self._operations(task):
                case [other] if value != current.value:
                    after = [graph.value(node) - other.length for node in following] + list(map(graph.value, unchanged))
                    if after == before:
                        yield Operation(task, other.machine, other.length, False, value)
            graph.undo(0)
