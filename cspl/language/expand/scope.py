"""Names, and the state of preparing a statement.

A statement is prepared once, as a tree of closures, and then run as often as its loops ask. Functions cannot recur, so
each name needs only one cell for its value, and the closures take no arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum

from cspl.language.diagnostics.errors import ModelError, Report, too_deep
from cspl.language.expand.context import Context
from cspl.language.expand.values import Value
from cspl.language.syntax import nodes
from cspl.limits import MAX_DEPTH
from cspl.source import Source

Thunk = Callable[[], Value]
Action = Callable[[], object]
Prepare = Callable[["Scope", nodes.Expression], Thunk]


class Role(Enum):
    """What defined a name, as messages call it."""

    VARIABLE = "variable"
    PARAMETER = "parameter"
    LET = "`let`"
    FUNCTION = "function"
    LOOP = "loop name"
    SYMBOL = "symbol"
    MODULE = "module"


@dataclass(slots=True, eq=False)
class Binding:
    """The cell of one name. Its value is None until its definition has run."""

    node: nodes.Name
    role: Role
    value: Value = None
    function: Function | None = None  # as prepared, which is before it is defined


@dataclass(slots=True, eq=False)
class Function:
    """A prepared `def` or `lambda`, with the steps that a call costs and the levels that it nests."""

    node: nodes.Def | nodes.Lambda
    parameters: Sequence[Binding]
    body: Thunk
    steps: int
    depth: int
    uses: dict[str, Binding]  # the outer names in its body
    source: Source
    prints: bool = False  # it calls `print`, and does nothing else
    has_effects: bool = False  # it makes constraints, variables or output, so no two calls can be one
    is_rule: bool = False  # it has a block that returns nothing
    defaults: Sequence[Value] = ()


@dataclass(slots=True, eq=False)
class Module:
    """An imported file. Each of its names is among the importer's, as `rules.rest`."""

    members: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class BuiltinName:
    """What `import datetime as dt` or `from math import sqrt as root` has given another name."""

    path: tuple[str, ...]


@dataclass(slots=True, eq=False)
class Capture:
    """A piece of the model with the values that its names had, to be run again when the variables have values."""

    node: nodes.Statement
    names: dict[str, Value]  # a function or a postponed `let` is itself a `Capture`
    source: Source


@dataclass(slots=True, eq=False)
class Postponed:
    """The value of a `let` that can be computed only for `print`. Any other use raises the error."""

    capture: Capture
    error: ModelError


@dataclass(slots=True, eq=False)
class Repetition:
    """A loop that is running, and how many passes it makes. One that `counts` runs over a range."""

    passes: int = 1
    counts: bool = False


class Scope:
    def __init__(self, context: Context, report: Report) -> None:
        self.context = context
        self.report = report
        self.definitions: dict[str, list[tuple[nodes.Name, bool]]] | None = None  # in the whole text, for hints only
        self.globals: dict[str, Binding] = {}
        self.locals: dict[str, Binding] = {}  # innermost last
        self.from_loops: dict[str, Binding] = {}  # each `var` of a loop, which outlasts it if it has run only once
        self.excused: set[str] = set()  # names that a reported error may have kept from being defined
        self.hints: dict[str, str] = {}  # what to say about these names, should they be used where they are unknown
        self.statement: nodes.Node = nodes.Node(0, 0)  # the one being prepared
        self.loops: tuple[nodes.For, ...] = ()  # the `for` statements around it
        self.function: nodes.Def | None = None  # whose block it is in
        self.is_library = report.source.is_imported  # whether any of its functions may use their callers' symbols
        self.late: list[tuple[nodes.Name, nodes.Node]] | None = None  # names left for its calls, with their statements
        self.alone: nodes.Expression | None = None  # the call that is a whole statement
        self.sums: dict[str, nodes.Expression] = {}  # what each `let` names, if it could be an objective with parts
        self.defines_symbols = False
        self.repeats = False  # whether what is being prepared may run more than once
        self.certain_loops: tuple[Repetition, ...] = ()  # the loops around it that reach it on every pass
        self.steps = 0  # what it costs to run it once, without the passes of its own loops
        self.depth = 0
        self.deepest = 0

    def find(self, name: str) -> Binding | None:
        return self.locals.get(name) or self.globals.get(name) or self.from_loops.get(name)

    def uses(self, node: nodes.Node) -> dict[str, Binding]:
        """The names in a piece of text that are defined outside it."""
        found = {name: binding for name in set(node.names()) if (binding := self.find(name))}
        modules = [binding.value for binding in found.values() if isinstance(binding.value, Module)]
        return found | {
            member: self.globals[member] for module in modules for member in module.members if member in self.globals
        }

    def has_effects(self, node: nodes.Node) -> bool:
        """Whether it may call a function that has."""
        functions = (binding.function for binding in self.uses(node).values()) if self.context.has_rules else ()
        return any(function and function.has_effects for function in functions)

    def descend(self, node: nodes.Node, levels: int = 1) -> None:
        """Go deeper. The caller lowers `depth` again."""
        self.depth += levels
        if self.depth > self.deepest:
            self.deepest = self.depth
            if self.depth > MAX_DEPTH:
                raise too_deep().at(node)

    def is_fixed(self, node: nodes.Node) -> bool:
        """Whether an expression has the same value on every pass of the loops around it."""
        varies = any(name in self.locals or name in self.from_loops for name in node.names())
        return not varies and not self.has_effects(node)


def capture_names(uses: dict[str, Binding], known: dict[Function, Capture] | None = None) -> dict[str, Value]:
    """The values that these names have now, for a `Capture`."""
    known = {} if known is None else known
    names: dict[str, Value] = {}
    for name, binding in uses.items():
        value = binding.value
        if isinstance(value, Function) and isinstance(value.node, nodes.Def):
            if value not in known:
                known[value] = Capture(value.node, {}, value.source)
                known[value].names = capture_names(
                    {word: each for word, each in value.uses.items() if word != value.node.name.text}, known
                )
            names[name] = known[value]
        elif value is not None:
            names[name] = value.capture if isinstance(value, Postponed) else value
    return names


class Region:
    """A `with` block for preparing a part of a statement that is paid for by itself, and whose names end with it.

    Afterwards `steps` is its cost and `depth` the levels that it nests.
    """

    __slots__ = ("_outer", "depth", "scope", "steps")

    def __init__(self, scope: Scope, certain_loops: tuple[Repetition, ...] = (), repeats: bool = False) -> None:
        self.scope = scope
        self._outer = scope.locals, scope.certain_loops, scope.repeats, scope.steps, scope.depth, scope.deepest
        scope.locals, scope.certain_loops = dict(scope.locals), certain_loops
        scope.repeats = scope.repeats or repeats
        scope.steps, scope.deepest = 0, scope.depth
        self.steps = self.depth = 0

    def __enter__(self) -> Region:
        return self

    def __exit__(self, *exception: object) -> None:
        scope = self.scope
        self.steps = scope.steps
        scope.locals, scope.certain_loops, scope.repeats, scope.steps, scope.depth, deepest = self._outer
        self.depth = scope.deepest - scope.depth
        scope.deepest = max(scope.deepest, deepest)


def guarded(scope: Scope, prepare: Prepare, node: nodes.Expression) -> Thunk:
    """Prepare an operand that a constant condition may skip."""
    loops, scope.certain_loops = scope.certain_loops, ()
    thunk = prepare(scope, node)
    scope.certain_loops = loops
    return thunk
