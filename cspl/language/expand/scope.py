"""Names, and the state of preparing a statement.

A statement is prepared once, as a tree of closures, and then run as often as its loops ask. Functions cannot recur, so
each name needs only one cell for its value, and the closures take no arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.errors import Excused, Fault, Report, too_deep
from cspl.language.expand.context import Context
from cspl.language.expand.values import Value
from cspl.language.syntax.tree import Node
from cspl.limits import MAX_DEPTH

Thunk = Callable[[], Value]
Action = Callable[[], object]


class Binding:
    """The cell of one name. Its value is None until its definition has run."""

    __slots__ = ("function", "node", "role", "value")

    def __init__(self, node: Node, role: str, value: Value = None) -> None:
        self.node = node
        self.role = role
        self.value = value
        self.function: Function | None = None  # as prepared, which is before it is defined


class Function:
    """A prepared `def`, with the steps that a call costs and the levels that it nests."""

    __slots__ = ("body", "depth", "parameters", "steps")

    def __init__(self, parameters: Sequence[Binding], body: Thunk, steps: int, depth: int) -> None:
        self.parameters = parameters
        self.body = body
        self.steps = steps
        self.depth = depth


class Repetition:
    """A loop that is running, and how many passes it makes. One that `counts` runs over a range."""

    __slots__ = ("counts", "passes")

    def __init__(self) -> None:
        self.passes = 1
        self.counts = False


class Scope:
    def __init__(self, context: Context, report: Report) -> None:
        self.context = context
        self.report = report
        self.definitions: dict[str, list[tuple[Node, bool]]] | None = None  # in the whole text; found for hints only
        self.globals: dict[str, Binding] = {}
        self.locals: dict[str, Binding] = {}  # innermost last
        self.excused: set[str] = set()  # names that a reported error may have kept from being defined
        self.statement = Node("start", 0, 0)  # the one being prepared
        self.defines_symbols = False
        self.repeats = False  # whether what is being prepared may run more than once
        self.certain_loops: tuple[Repetition, ...] = ()  # the loops around it that reach it on every pass
        self.steps = 0  # what it costs to run it once, without the passes of its own loops
        self.depth = 0
        self.deepest = 0

    def find(self, name: str) -> Binding | None:
        return self.locals.get(name) or self.globals.get(name)

    def descend(self, node: Node, levels: int = 1) -> None:
        """Go deeper. The caller lowers `depth` again."""
        self.depth += levels
        if self.depth > self.deepest:
            self.deepest = self.depth
            if self.depth > MAX_DEPTH:
                raise too_deep().at(node)

    def define_local(self, node: Node, role: str) -> Binding:
        if node.text != "_" and (earlier := self.find(node.text)):
            raise self.redefinition(node, earlier)
        binding = self.locals[node.text] = Binding(node, role)
        return binding

    def announce(self, node: Node, role: str) -> Binding:
        """Make a lasting name known to what follows. Both branches of an `if` may announce the same one."""
        if earlier := self.locals.get(node.text):
            raise self.redefinition(node, earlier)
        return self.globals.setdefault(node.text, Binding(node, role))

    def claim(self, binding: Binding, node: Node, role: str) -> None:
        """Check, as a definition runs, that it is the first of its name."""
        if binding.value is not None:
            raise self.redefinition(node, binding)
        binding.node, binding.role = node, role

    def redefinition(self, node: Node, earlier: Binding) -> Fault:
        from cspl.language.diagnostics.name_errors import redefinition

        return redefinition(self, node, earlier)

    def unknown(self, node: Node, called: bool = False) -> Fault:
        """The fault for a name that has no value here. Each name is reported once."""
        from cspl.language.diagnostics.name_errors import unknown_name

        if node.text in self.excused:
            return Excused()
        self.excused.add(node.text)
        return unknown_name(self, node, called)

    def is_fixed(self, node: Node) -> bool:
        """Whether an expression has the same value on every pass of the loops around it."""
        return self.locals.keys().isdisjoint(node.names())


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
