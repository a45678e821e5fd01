"""The constraint network: built once, and never changed by a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.errors import Diagnostic
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import Expression, Variable, is_total, variables_of
from cspl.source import Span
from cspl.text import counted

Value = int | bool | str  # as users see it
Bindings = tuple[tuple[str, object], ...]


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


class Preference:
    """A soft constraint, which costs `weight` when it is broken."""

    __slots__ = ("constraint", "weight")

    def __init__(self, constraint: Constraint, weight: int) -> None:
        self.constraint = constraint
        self.weight = weight


class Objective:
    __slots__ = ("expression", "maximize", "span")

    def __init__(self, expression: Expression, maximize: bool = False, span: Span | None = None) -> None:
        self.expression = expression
        self.maximize = maximize
        self.span = span


class Declaration:
    """One declared name: a variable (no axes), or an array with its variables in row-major order."""

    __slots__ = ("axes", "name", "span", "variables")

    def __init__(
        self, name: str, axes: Sequence[Sequence[Value]], variables: Sequence[Variable], span: Span | None = None
    ) -> None:
        self.name = name
        self.axes = axes
        self.variables = variables
        self.span = span


class Network:
    """A problem: variables with their full domains, constraints, and perhaps something to optimize.

    An assignment is a sequence of integers with the value of each variable at its `index`.
    """

    def __init__(self, name: str = "<problem>") -> None:
        self.name = name
        self.variables: list[Variable] = []
        self.declarations: list[Declaration] = []
        self.symbols: list[str] = []
        self.constraints: list[Constraint] = []
        self.preferences: list[Preference] = []
        self.objective: Objective | None = None
        self.places: dict[int, tuple[float, float]] = {}  # by variable index
        self.captions: dict[int, str] = {}  # a vertex's name in its file, where that is no valid variable name
        self.warnings: list[Diagnostic] = []

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.variables), 'variable')}, {counted(len(self.constraints), 'constraint')}"
        return f"<Network {self.name}: {sizes}>"

    def declare(self, name: str, domain: Domain, kind: str = "integer", span: Span | None = None) -> Variable:
        """Add a variable that is no part of an array."""
        variable = Variable(name, len(self.variables), domain, kind)
        self.variables.append(variable)
        self.declarations.append(Declaration(name, (), (variable,), span))
        return variable

    @property
    def optimizes(self) -> bool:
        return self.objective is not None or bool(self.preferences)

    def cost(self) -> Expression:
        """What the best solutions have least of: the objective, negated if maximized, plus the broken weights."""
        terms = [(-preference.weight, preference.constraint.expression) for preference in self.preferences]
        if self.objective is not None:
            terms.append((-1 if self.objective.maximize else 1, self.objective.expression))
        return build.linear(terms, sum(preference.weight for preference in self.preferences))

    def cost_of(self, values: Values) -> int | None:
        """The cost of an assignment; None where the objective is undefined, which rules the assignment out."""
        try:
            return int(make_chunk(self.cost())(values))
        except Undefined:
            return None

    def objective_for(self, cost: int) -> int:
        """A cost, or a bound on it, as the user stated the objective."""
        return -cost if self.objective is not None and self.objective.maximize else cost

    def with_constraints(self, constraints: Iterable[Constraint]) -> Network:
        """A network with the same variables, just these constraints, and nothing to optimize."""
        other = Network()
        vars(other).update(vars(self), constraints=list(constraints), preferences=[], objective=None)
        return other

    def feasible(self) -> Network:
        """The network of all solutions, good or bad: nothing to optimize, but the objective must be defined."""
        if self.objective is None or is_total(term := self.objective.expression):
            return self.with_constraints(self.constraints)
        defined = Constraint(build.apply("==", term, term), self.objective.span, "the objective is defined", (), True)
        return self.with_constraints([*self.constraints, defined])

    def with_cost(self, comparison: str, bound: int) -> Network:
        """The network of the solutions whose cost compares so with the bound."""
        span = self.objective.span if self.objective else None
        limit = Constraint(build.apply(comparison, self.cost(), bound), span, "bound on the objective")
        return self.with_constraints([*self.constraints, limit])

    def shown(self, variable: Variable, value: int) -> Value:
        if variable.kind == "symbol":
            return self.symbols[value]
        return bool(value) if variable.kind == "boolean" else value
