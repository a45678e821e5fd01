"""The flat model: what a problem is once its expressions are taken apart. It is made once, and can be pickled.

A *variable* is an even number. A *view* is a variable or its negation, and a *literal* is a statement about one view;
see `core/views.py`. Every store that the model is posted to numbers them alike.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from cspl.engine import kinds
from cspl.engine.core.views import negated, oriented
from cspl.engine.flatten.form import Form
from cspl.network.branching import ValueChoice, VariableChoice
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable

TRUE, FALSE = 0, 1  # the first two literals
ZERO, ONE = 0, 2  # the first two variables, which are those constants
WORD = 64  # a variable that spans at most so many values fits in a machine word
ShiftedView = tuple[int, int]  # a view and an offset
Meaning = tuple[int, int, int]  # of a literal: AT_LEAST, EQUAL or DIFFERS, a view, and a value


class Primitive:
    """A constraint of the flat model that is no clause."""

    source: Expression | None = None  # the condition that it was made for; None for the cost, and for what is implied


@dataclass(eq=False, repr=False)
class LinearRow(Primitive):
    """A comparison of a form with 0 that holds where the guard does. The guard is TRUE or an AT_LEAST literal."""

    form: Form
    guard: int = TRUE


class Inequality(LinearRow):
    """form <= 0"""


class ClausalInequality(LinearRow):
    """form <= 0, which the clauses say too. It is kept for relaxations, and its guard may be any literal."""


class Equation(LinearRow):
    """form == 0"""


class Disequation(LinearRow):
    """form != 0"""


@dataclass(eq=False, repr=False)
class Equality(Primitive):
    """x == y + offset just where the literal holds. Both variables span at most 64 values, and keep their holes."""

    x: int
    y: int
    offset: int
    literal: int


@dataclass(eq=False, repr=False)
class Element(Primitive):
    """result == items[index - first]. The index is a variable that keeps its holes, and stays within the items."""

    index: int
    first: int
    items: list[ShiftedView]
    result: int


@dataclass(eq=False, repr=False)
class Maximum(Primitive):
    """Some term reaches the result, a view. That none exceeds it is said by inequalities."""

    terms: list[ShiftedView]
    result: int


@dataclass(eq=False, repr=False)
class Product(Primitive):
    """left × right == result. In a square, the factor is never negative."""

    left: int
    right: int
    result: int


@dataclass(eq=False, repr=False)
class Table(Primitive):
    """The variables, which are distinct and keep their holes, form one of the rows. Equal tables share their rows."""

    variables: list[int]
    rows: list[tuple[int, ...]]


@dataclass(eq=False, repr=False)
class BinaryTable(Primitive):
    """x == x_base + i goes with y == y_base + j if bit j of `forward[i]` is set, and so bit i of `backward[j]`."""

    x: int
    y: int
    x_base: int
    y_base: int
    forward: list[int]
    backward: list[int]


@dataclass(eq=False, repr=False)
class AllDifferent(Primitive):
    """The terms, which are over variables, differ. If `implied`, other primitives already keep each pair apart."""

    terms: list[ShiftedView]
    implied: bool = False
    # In a permutation every value is taken: for each value, the literals that a term takes it.
    takers: list[list[int]] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Circuit(Primitive):
    """The successors, which count the nodes from 0, form one cycle. An `AllDifferent` of them stands beside it.

    If `partial` (a subcircuit), a node that is its own successor stays out of the cycle.
    """

    successors: list[ShiftedView]
    partial: bool = False


@dataclass(eq=False, repr=False)
class Piece(Primitive):
    """The nodes whose term is 1, and not 0, are connected. The edges are pairs of places among them, end to end."""

    nodes: list[ShiftedView]
    edges: tuple[int, ...]


class FlatTask(NamedTuple):
    """It takes room just where `present` holds, and then its duration is positive.

    start + duration == end always holds, by a row of its own; an absent task keeps the duration that it would have had.
    """

    start: ShiftedView
    end: ShiftedView
    duration: int  # a variable
    demand: int  # a variable, never negative; 0 where a positive duration does not make the task present
    present: int  # TRUE, or an AT_LEAST literal


@dataclass(eq=False, repr=False)
class Disjunctive(Primitive):
    """No two present tasks overlap. If `paired`, guarded inequalities already say so of each pair."""

    tasks: list[FlatTask]
    paired: bool


@dataclass(eq=False, repr=False)
class Cumulative(Primitive):
    """The demands of the present tasks that run at any one time add up to at most the capacity, a variable."""

    tasks: list[FlatTask]
    capacity: int

    def exclusive_tasks(self, bounds: Callable[[int], tuple[int, int]]) -> list[FlatTask]:
        """The hungriest tasks, as long as no two of them fit together."""
        most, chosen = bounds(self.capacity)[1], []
        tasks = sorted(self.tasks, key=lambda task: (bounds(task.demand)[0], bounds(task.duration)[0]), reverse=True)
        for before, task in zip([None, *tasks], tasks, strict=False):
            if before is not None and bounds(before.demand)[0] + bounds(task.demand)[0] <= most:
                break
            chosen.append(task)
        return chosen


@dataclass(eq=False, repr=False)
class Evaluated(Primitive):
    """A condition that only the evaluator understands. With postfix `code` it is small enough for REVISE*."""

    condition: Expression
    variables: dict[Variable, int]
    code: list[int] | None = None


class FlatPhase(NamedTuple):
    """A phase of the search that the model asks for."""

    terms: list[ShiftedView]
    variable_choice: VariableChoice
    value_choice: ValueChoice


Kind = TypeVar("Kind", bound=Primitive)


@dataclass(eq=False, repr=False)
class FlatModel:
    """Helper variables rule nothing out: whatever values the problem's variables have, the helpers have some to match.

    A subclass of `Primitive` may be defined anywhere; `add` and `of` file it under its exact class.
    """

    refuted: bool = False  # flattening has shown that there is no solution, and the rest may be incomplete
    domains: list[Domain] = field(default_factory=list)  # of variable x at x // 2
    windows: dict[int, tuple[int, int]] = field(default_factory=dict)  # of those that keep holes: the bitset's ends
    literals: list[Meaning] = field(default_factory=list)  # of literal n, which is even, at n // 2
    clauses: list[list[int]] = field(default_factory=list)
    differences: list[tuple[int, int, int]] = field(default_factory=list)  # x != y + c, as tuples: a graph has millions
    primitives: dict[type[Primitive], list[Any]] = field(default_factory=dict)

    # The problem's variables. Two may share a variable here. A hidden one may have none, and then it is `derived`:
    # it equals a form, or the truth of a literal.
    order: list[Variable] = field(default_factory=list)
    variables: dict[Variable, int] = field(default_factory=dict)
    derived: dict[Variable, Form | int] = field(default_factory=dict)

    cost: ShiftedView = (ZERO, 0)
    objective: Form = field(default_factory=lambda: Form({}))  # equals the cost in every solution
    phases: list[FlatPhase] = field(default_factory=list)
    switches: list[int] = field(default_factory=list)  # the literal of each of the problem's optional conditions

    # What the primitives say already, in a shape that searches and relaxations can use.
    flags: dict[int, int] = field(default_factory=dict)  # variables that are 1 where a literal holds, and else 0
    lookups: dict[int, tuple[int, dict[int, int]]] = field(default_factory=dict)  # result: (index, result by index)
    orderings: list[tuple[int, int, int]] = field(default_factory=list)  # a Boolean; the starts of the tasks it orders

    source: Expression | None = None  # of the primitives that are being added

    def copy(self) -> FlatModel:
        """One that can be added to. The two share their primitives and clauses, which are never changed."""
        other = FlatModel()
        vars(other).update({name: copy(part) for name, part in vars(self).items() if isinstance(part, list | dict)})
        other.primitives = {kind: list(primitives) for kind, primitives in self.primitives.items()}
        return other

    def without(self, primitive: Primitive) -> FlatModel:
        others = [each for each in self.primitives[type(primitive)] if each is not primitive]
        return replace(self, primitives=self.primitives | {type(primitive): others})

    def add(self, primitive: Primitive) -> None:
        primitive.source = self.source
        self.primitives.setdefault(type(primitive), []).append(primitive)

    def of(self, kind: type[Kind]) -> list[Kind]:
        return self.primitives.get(kind, [])

    def meaning(self, literal: int) -> Meaning:
        kind, view, value = self.literals[literal >> 1]
        if not literal & 1:
            return kind, view, value
        return (kind, negated(view), 1 - value) if kind == kinds.AT_LEAST else (kinds.DIFFERS, view, value)

    def assignment(self, values: Sequence[int]) -> dict[Variable, int]:
        """The problem's variables in a solution, which has the value of variable x at x // 2."""
        found = dict.fromkeys(self.order, 0)
        for variable, x in self.variables.items():
            found[variable] = values[x >> 1]
        for variable, definition in self.derived.items():
            if isinstance(definition, Form):
                terms = definition.terms.items()
                found[variable] = definition.constant + sum([factor * values[x >> 1] for x, factor in terms])
            else:
                kind, view, value = self.literals[definition >> 1]
                actual = oriented(view, values[view >> 1])
                found[variable] = (actual >= value if kind == kinds.AT_LEAST else actual == value) ^ (definition & 1)
        return found

    def inequalities(self) -> Iterator[tuple[Form, int]]:
        """All that is linear, as forms that are at most 0 where their guard holds."""
        for row in (*self.of(Inequality), *self.of(ClausalInequality)):
            yield row.form, row.guard
        for row in self.of(Equation):
            yield row.form, row.guard
            yield -row.form, row.guard
        for pair in self.of(Equality):
            form = Form({pair.x: 1, pair.y: -1}, -pair.offset)
            yield form, pair.literal
            yield -form, pair.literal
