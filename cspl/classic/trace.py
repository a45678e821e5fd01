"""Observers that turn events into lines of text. Give one to `Settings(observer=...)`."""

from collections.abc import Callable, Sequence

from cspl.classic.events import (
    Arc,
    Assumption,
    Backtracked,
    DeadEnd,
    Extended,
    Moved,
    Node,
    Revised,
    Solved,
    Started,
    Visited,
)
from cspl.classic.readable import constraint_name, domain_text, listed, value_text, values_text
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.text import counted, printable

DEEPEST_INDENT = 30
SAMPLED = 200  # constraints and variables that are measured to size the columns


class _Trace:
    def __init__(self, network: Network, write: Callable[[str], object] = print) -> None:
        """`write` is handed each line, without a line end."""
        self.network = network
        self._write = write

    def line(self, text: str) -> None:
        self._write(printable(text.rstrip()))

    def name(self, constraint: Constraint) -> str:
        return constraint_name(self.network, constraint)

    def value(self, variable: Variable, value: int) -> str:
        return value_text(self.network, variable, value)

    def values(self, variable: Variable, domain: Domain) -> str:
        return values_text(self.network, variable, domain)


class RevisionTable(_Trace):
    """A row for each revision: its number, the pair, the values removed, and the queue that is left."""

    def __init__(self, network: Network, write: Callable[[str], object] = print) -> None:
        super().__init__(network, write)
        self._rows = 0
        names = [variable.name for variable in network.variables[:SAMPLED]]
        constraints = [self.name(constraint) for constraint in network.constraints[:SAMPLED]]
        removals = [self.values(variable, variable.domain) for variable in network.variables[:SAMPLED]]
        self._headings = ["#", "variable", "constraint", "removed", "queue"]
        # Rows are written as they come, so the widths are a guess that a longer cell stretches.
        columns = zip(self._headings, (["999"], names, constraints, removals, []), strict=True)
        self._widths = [max(map(len, [heading, *cells])) for heading, cells in columns]

    def __call__(self, event: object) -> None:
        if isinstance(event, Revised):
            removed = self.values(event.variable, event.removed)
            self._row(event.variable.name, self.name(event.constraint), removed, self._queue(event.waiting))
        elif isinstance(event, Extended):
            names = ", ".join(variable.name for variable in event.variables)
            removed = listed((self._combination(event.variables, each) for each in event.removed), len(event.removed))
            self._row(names, f"through {event.through.name}", removed, "")

    def _row(self, variable: str, constraint: str, removed: str, queue: str) -> None:
        self._rows += 1
        cells = [str(self._rows), variable, constraint, removed or "-", queue]
        self._widths = [max(width, len(cell)) for width, cell in zip(self._widths, cells, strict=True)]
        for row in [self._headings, cells] if self._rows == 1 else [cells]:
            self.line("  ".join(map(str.ljust, row, self._widths)))

    def _queue(self, waiting: Sequence[Arc]) -> str:
        arcs = (f"({arc.variable.name}, {self.name(arc.constraint)})" for arc in waiting)
        return listed(arcs, len(waiting), " ") or "empty"

    def _combination(self, variables: Sequence[Variable], values: Sequence[int]) -> str:
        text = ", ".join(map(self.value, variables, values))
        return f"({text})" if len(values) > 1 else text


class SearchTrace(_Trace):
    """A line for each assumption, indented by its depth, and for each backtrack, move and solution.

    With `scores`, which is meant for A*, the line of a popped node shows its g, h and f.
    """

    def __init__(self, network: Network, write: Callable[[str], object] = print, *, scores: bool = False) -> None:
        super().__init__(network, write)
        self._scores = scores
        self._depth = 0  # of the node visited last

    def __call__(self, event: object) -> None:
        if isinstance(event, Visited):
            self._visited(event.node)
        elif isinstance(event, DeadEnd):
            self._indented(event.node.g, f"{self._step(event.node.assumption)}: dead end, {self._cause(event)}")
        elif isinstance(event, Backtracked):
            self._indented(event.depth, f"backtrack: no more values for {event.variable.name}")
            self._depth = event.depth - 1
        elif isinstance(event, Solved):
            self._indented(self._depth, "solution")
        elif isinstance(event, Started):
            values = (f"{each.name} = {self.value(each, event.values[each.index])}" for each in self.network.variables)
            self.line(f"start with {listed(values, len(event.values))}: {counted(event.conflicts, 'conflict')}")
        elif isinstance(event, Moved):
            variable = event.variable
            move = f"{variable.name} = {self.value(variable, event.value)}"
            self.line(f"move {move}: {counted(event.conflicts, 'conflict')}")

    def _visited(self, node: Node) -> None:
        if self._scores and 0 < node.g <= self._depth:
            self._indented(node.g, f"backtrack to depth {node.g - 1}")
        self._depth = node.g
        text = self._step(node.assumption)
        if self._scores:
            text += f" [g={node.g} h={node.h} f={node.f}]"
        assumed = node.assumption and node.assumption.variable.index
        narrowed = [self.network.variables[index] for index in sorted(node.narrowed) if index != assumed]
        if narrowed:
            text += ": " + listed((self._left(each, node.domains[each.index]) for each in narrowed), len(narrowed))
        self._indented(node.g, text)

    def _step(self, assumption: Assumption | None) -> str:
        return f"assume {self._left(assumption.variable, assumption.values)}" if assumption else "root"

    def _left(self, variable: Variable, domain: Domain) -> str:
        return domain_text(self.network, variable, domain)

    def _cause(self, event: DeadEnd) -> str:
        if event.constraint is None:
            return f"{event.variable} has no values" if event.variable else "by is_dead_end"
        name = self.name(event.constraint)
        return f"{name} leaves {event.variable.name} no value" if event.variable else f"{name} is broken"

    def _indented(self, depth: int, text: str) -> None:
        self.line("  " * min(depth, DEEPEST_INDENT) + (f"(depth {depth}) " if depth > DEEPEST_INDENT else "") + text)
