"""The facts of a schedule. A *time* is a variable that says when a task runs; None stands for the time 0."""

from __future__ import annotations

from dataclasses import dataclass

from cspl.network.expression import Expression, Variable, bounds, is_total
from cspl.structure.reader import Clause
from cspl.structure.terms import as_optional

Time = Variable | None


@dataclass(frozen=True, slots=True, eq=False)
class Task:
    """From its start and for its duration, it needs some of a resource. Where its duration is 0, it is left out.

    If it `is_plain`, the start equals `time + offset`.
    """

    start: Expression
    duration: Expression
    demand: Expression = 1
    time: Time = None
    offset: int = 0
    is_plain: bool = False

    @property
    def present(self) -> Expression:
        """The condition under which it is on this resource, such as `machine[j] == 2`; 1 if it always is."""
        return as_optional(self.duration)[1] if is_total(self.duration) else 1


@dataclass(frozen=True, slots=True, eq=False)
class Resource:
    """At no time do its tasks need more than the capacity."""

    tasks: tuple[Task, ...]
    capacity: Expression
    sources: tuple[Expression, ...]

    @property
    def is_machine(self) -> bool:
        """Whether no two tasks fit at once."""
        most = bounds(self.capacity)[1]
        return all(2 * max(1, bounds(task.demand)[0]) > most for task in self.tasks)


@dataclass(frozen=True, slots=True, eq=False)
class Precedence:
    """`before + lag <= after`, unless the condition `unless` holds."""

    before: Time
    after: Variable
    lag: Expression
    unless: Expression
    clause: Clause
    sources: tuple[Expression, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Exclusion:
    """`first + lag <= second` or `second + lead <= first`, unless one of the conditions `unless` holds."""

    first: Time
    second: Time
    lag: Expression
    lead: Expression
    unless: tuple[Expression, ...]
    sources: tuple[Expression, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Schedule:
    """The `exclusions` are those that make up no machine, as where set-up times depend on the order.

    `clauses` hold whenever the precedences, the exclusions and the `placeable` resources do. Those have plain starts,
    and no amount that depends on a time.
    """

    times: tuple[Variable, ...] = ()
    resources: tuple[Resource, ...] = ()
    precedences: tuple[Precedence, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    placeable: tuple[Resource, ...] = ()
    clauses: frozenset[Clause] = frozenset()


@dataclass(frozen=True, slots=True, eq=False)
class Floor:
    """Rectangles that do not overlap. One with a side of 0 is left out."""

    xs: tuple[Expression, ...]
    ys: tuple[Expression, ...]
    widths: tuple[Expression, ...]
    heights: tuple[Expression, ...]
    sources: tuple[Expression, ...]
