"""The constraint network: built once, and never changed by a search."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import ClassVar, Protocol, cast

from cspl.errors import Diagnostic
from cspl.moments import Moment, moment
from cspl.network import build
from cspl.network.branching import Phase
from cspl.network.codings import Coding
from cspl.network.domain import Domain
from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import Expression, Variable, is_total, variables_of
from cspl.network.lists import ListFamily, ListVariable
from cspl.network.numbers import Number, normalized, unscaled
from cspl.source import Span
from cspl.text import counted

Value = int | Fraction | bool | str | tuple[Hashable, ...]  # as users see it; a date or a time is a `Moment`
Bindings = tuple[tuple[str, object], ...]


class Record(str):
    """The text of a loop's value that is a map, such as a row of a table. Pictures call it by its `name`."""

    name: str


class Constraint:
    """A condition that must hold, and where it came from.

    `bindings` has the name and value of each loop variable around it; `str` shows a value. `quoted` says that the span
    is the constraint's own text, and not the line of a graph or CNF file that gave rise to it.
    """

    __slots__ = ("_chunk", "_scope", "bindings", "expression", "label", "quoted", "span")

    def __init__(
        self,
        expression: Expression,
        span: Span | None = None,
        label: str | None = None,
        bindings: Bindings = (),
        quoted: bool = False,
    ) -> None:
        self.expression = expression
        self.span = span
        self.label = label
        self.bindings = bindings
        self.quoted = quoted
        self._scope: tuple[Variable, ...] | None = None
        self._chunk: Code | None = None

    @property
    def scope(self) -> tuple[Variable, ...]:
        """Its variables, in order of first appearance. A constant constraint has none."""
        if self._scope is None:
            self._scope = variables_of([self.expression])
        return self._scope

    @property
    def chunk(self) -> Code:
        """Says whether a sequence of values, one for each variable of the scope, satisfies the constraint."""
        if self._chunk is None:
            self._chunk = make_chunk(self.expression, self.scope)
        return self._chunk

    def holds(self, values: Values) -> bool:
        """Whether values for all the network's variables satisfy it."""
        return bool(self.chunk([values[variable.index] for variable in self.scope]))

    def __repr__(self) -> str:
        text = self.span.text if self.quoted and self.span else f"on {', '.join(map(repr, self.scope))}"
        return f"<Constraint {text}{''.join(f', {name} = {value}' for name, value in self.bindings)}>"

    def __reduce__(self) -> tuple[object, ...]:
        # A chunk is made of closures, which do not pickle.
        return Constraint, (self.expression, self.span, self.label, self.bindings, self.quoted)


@dataclass(slots=True, eq=False)
class Preference:
    """A soft constraint, which costs `weight` when it is broken."""

    constraint: Constraint
    weight: Number


@dataclass(frozen=True, slots=True)
class Outer:
    """`factor * function(x) + offset`, where the function rises from `least` on, as `sqrt` does from 0."""

    function: Callable[[Number], Number | None]
    template: str  # the function as a model writes it, with `{}` for its argument
    factor: Number = 1
    offset: Number = 0
    least: Number | None = None

    def __call__(self, inner: Number) -> Number | None:
        result = self.function(inner if self.least is None else max(inner, self.least))
        return None if result is None else normalized(self.factor * result + self.offset)


@dataclass(slots=True, eq=False)
class Objective:
    """What a search minimizes or maximizes is `expression / scale`.

    The model's own objective is `outer` of that, if there is one, and counts the days of a `Moment` if it has a `sort`.
    """

    expression: Expression
    maximize: bool = False
    span: Span | None = None
    scale: int = 1
    outer: Outer | None = None
    sort: str | None = None


class Declaration:
    """One declared name: a variable (no axes), or an array with its variables in row-major order.

    `keys` has the indexes as the model wrote them. `axes` has the same, but a tuple is text there, such as "0,1".
    """

    __slots__ = ("axes", "keys", "name", "span", "variables")

    def __init__(
        self,
        name: str,
        axes: Sequence[Sequence[Value]],
        variables: Sequence[Variable],
        span: Span | None = None,
        keys: Sequence[Sequence[Hashable]] | None = None,
    ) -> None:
        self.name = name
        self.axes = axes
        self.keys = axes if keys is None else keys
        self.variables = variables
        self.span = span


class Outputs(Protocol):
    """What a model computes from a solution: dicts, lists, tuples and single values. A mistake raises `Error`."""

    shows: bool  # whether it has a `show`

    @property
    def lets(self) -> Collection[str]:
        """The names of its outermost `let`s."""

    def shown(self, values: Values) -> dict[str, object]:
        """The value of each `show`, by its title."""

    def parts(self, values: Values, rank: int) -> dict[str, object]:
        """The terms of an objective that is a sum of named parts, by their text."""

    def value(self, values: Values, name: str) -> object:
        """That of a `let`."""


class Network:
    """A problem: variables with their full domains, constraints, and perhaps something to optimize.

    An assignment is a sequence of integers with the value of each variable at its `index`. A search optimizes one
    cost, so a network with several objectives is solved one `stage` at a time.
    """

    html: ClassVar[Callable[[Network], str] | None] = None  # how a notebook shows one; set by the API, which can draw

    def __init__(self, name: str = "<problem>") -> None:
        self.name = name
        self.variables: list[Variable] = []
        self.declarations: list[Declaration] = []
        self.families: list[ListFamily] = []  # of the list variables
        self.symbols: list[str] = []
        self.constraints: list[Constraint] = []
        self.preferences: list[Preference] = []
        self.objectives: list[Objective] = []  # ranked, the most important first; preferences count toward the last
        self.printer: Callable[[Values], str] | None = None  # gives what the model's `print`s say of a solution
        self.outputs: Outputs | None = None
        self.phases: list[Phase] = []  # the order of search that the model asks for
        self.warm_start: dict[int, int] = {}  # values that the model suggests, by variable index
        self.places: dict[int, tuple[float, float]] = {}  # by variable index
        self.item_places: dict[Value, tuple[float, float]] = {}  # of the stops of list variables, and of their depots
        # By list variable and name: each sum along a list, with its scale, and its sort if it counts days.
        self.totals: dict[tuple[Variable, str], tuple[Expression, int, str | None]] = {}
        self.captions: dict[int, str] = {}  # a vertex's name in its file, where that is no valid variable name
        self.argument_scales: dict[Expression, tuple[int, ...]] = {}  # of each global or comparison of fractions
        self.time_comparisons: set[Expression] = set()  # those of times of day, or of parts of days
        self.time_sorts: dict[Expression, str] = {}  # of each global whose starts are the days of dates or times
        self.call_combinations = 0  # the calls of Python functions that it would take to make tables of them
        self.open_ends: dict[int, tuple[bool, bool]] = {}  # by variable index: whether its low, its high is assumed
        self.warnings: list[Diagnostic] = []

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.variables), 'variable')}, {counted(len(self.constraints), 'constraint')}"
        return f"<Network {self.name}: {sizes}>"

    def _repr_html_(self) -> str | None:
        return Network.html(self) if Network.html else None

    def __getstate__(self) -> dict[str, object]:
        # The printer is made of closures, which do not pickle; a worker has no use for it.
        return {**vars(self), "printer": None, "outputs": None}

    def declare(self, name: str, domain: Domain, kind: str = "integer", span: Span | None = None) -> Variable:
        """Add a variable that is no part of an array."""
        variable = Variable(name, len(self.variables), domain, kind)
        self.variables.append(variable)
        self.declarations.append(Declaration(name, (), (variable,), span))
        return variable

    @property
    def objective(self) -> Objective | None:
        """The first objective."""
        return self.objectives[0] if self.objectives else None

    @property
    def visible(self) -> list[Variable]:
        """The variables that make up a solution as users see it."""
        return [variable for variable in self.variables if not variable.hidden]

    @property
    def optimizes(self) -> bool:
        return self.objective is not None or bool(self.preferences)

    def stage(self, rank: int, earlier_costs: Sequence[int] = ()) -> Network:
        """The network that optimizes the objective of that rank alone, with the first stages held to these costs."""
        held = [self.stage(earlier).cost_limit("<=", cost) for earlier, cost in enumerate(earlier_costs)]
        other = self.with_constraints([*self.constraints, *self._defined(rank), *held])
        other.objectives = self.objectives[rank : rank + 1]
        other.preferences = self.preferences if rank >= len(self.objectives) - 1 else []
        return other

    @property
    def cost_scale(self) -> int:
        """What the cost is multiplied by, to make it an integer."""
        denominators = {preference.weight.denominator for preference in self.preferences}
        return lcm(self.objective.scale if self.objective else 1, *denominators)

    def cost(self) -> Expression:
        """What the best solutions have least of: the objective, negated if maximized, plus the broken weights."""
        assert len(self.objectives) <= 1, "each stage has a cost of its own"
        scale = self.cost_scale
        terms = [(-int(each.weight * scale), each.constraint.expression) for each in self.preferences]
        all_broken = -sum(weight for weight, _ in terms)
        if objective := self.objective:
            terms.append(((-scale if objective.maximize else scale) // objective.scale, objective.expression))
        return build.linear(terms, all_broken)

    def cost_of(self, values: Values) -> int | None:
        """The cost of an assignment; None where the objective is undefined, which rules the assignment out."""
        try:
            return int(make_chunk(self.cost())(values))
        except Undefined:
            return None

    def objective_for(self, cost: int) -> Number:
        """A cost, or a bound on it, as the user stated the objective."""
        objective = self.objective
        number = unscaled(-cost if objective and objective.maximize else cost, self.cost_scale)
        return (objective.outer(number) or 0) if objective and objective.outer else number

    def stated(self, objective: Number, rank: int = 0) -> Number | Moment:
        """The value of an objective, as a date, a time or a duration if it is one."""
        sort = self.objectives[rank].sort if self.objectives else None
        return moment(sort, objective) if sort else objective

    def with_constraints(self, constraints: Iterable[Constraint]) -> Network:
        """A network with the same variables, just these constraints, and nothing to optimize."""
        other = Network()
        vars(other).update(vars(self), constraints=list(constraints), preferences=[], objectives=[])
        return other

    def feasible(self) -> Network:
        """The network of all solutions, good or bad: nothing to optimize, but each objective must be defined."""
        return self.with_constraints([*self.constraints, *self._defined()])

    def _defined(self, but_rank: int | None = None) -> list[Constraint]:
        """The constraints that each objective has a value, where it may have none."""
        label = "the objective is defined"
        return [
            Constraint(build.apply("==", each.expression, each.expression), each.span, label, (), True)
            for rank, each in enumerate(self.objectives)
            if rank != but_rank and not is_total(each.expression)
        ]

    def cost_limit(self, comparison: str, bound: int) -> Constraint:
        span = self.objective.span if self.objective else None
        return Constraint(build.apply(comparison, self.cost(), bound), span, "bound on the objective")

    def with_cost(self, comparison: str, bound: int) -> Network:
        """The network of the solutions whose cost compares so with the bound."""
        return self.with_constraints([*self.constraints, self.cost_limit(comparison, bound)])

    def shown(self, variable: Variable, value: int) -> Value:
        """Of a list variable, it is a list of such values."""
        if isinstance(variable, ListVariable):
            return cast(Value, [variable.family.shown[number] for number in variable.decode(value)])
        if variable.kind == "symbol":
            return self.symbols[value]
        if isinstance(variable.kind, Coding):
            return variable.kind.decode(value)
        return bool(value) if variable.kind == "boolean" else unscaled(value, variable.scale)
