"""Runs a model's `print`s on a solution.

Each was kept with the values that its names had. Here the variables in those values are replaced by what the solution
gives them, and the statement is expanded anew, with nothing but constants in it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from math import inf

from cspl.blank import Blank
from cspl.budget import Budget
from cspl.language.diagnostics.errors import Report
from cspl.language.expand.context import Context, check_size
from cspl.language.expand.lists.unrolling import solved_items
from cspl.language.expand.operations.containers import make_set
from cspl.language.expand.operations.moments import settled
from cspl.language.expand.operations.ratios import ratio
from cspl.language.expand.scope import Binding, Capture, Role, Scope
from cspl.language.expand.statements import Expander, Printout
from cspl.language.expand.values import (
    Choice,
    Filtered,
    Keyed,
    Listed,
    Monotone,
    Picked,
    Ratio,
    Set,
    SymbolTerm,
    Timed,
    Tuple,
    Unbounded,
    Value,
    Word,
)
from cspl.language.syntax import nodes
from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.network import Network
from cspl.source import Source

_UNDEFINED = Blank("a term that is undefined in this solution")


class Restorer:
    """Makes scopes in which captured statements can run. `convert` gives each value its new form."""

    def __init__(self, context: Context, report: Report, convert: Callable[[Value], Value]) -> None:
        self.context = context
        self.report = report
        self.convert = convert
        self._defined: dict[Capture, Scope] = {}

    def scope_with(self, names: dict[str, Value]) -> Scope:
        scope = Scope(self.context, self.report)
        for name, value in names.items():
            if isinstance(value, Capture):
                scope.globals[name] = self._after(value).globals[name]
            else:
                scope.globals[name] = Binding(nodes.Name(0, 0, name), Role.LET, self.convert(value))
        return scope

    def _after(self, definition: Capture) -> Scope:
        if definition not in self._defined:
            node = definition.node
            own = set(node.target.names()) if isinstance(node, nodes.Let) else ()
            scope = self.scope_with({name: value for name, value in definition.names.items() if name not in own})
            Expander(scope, {}).expand([node])
            self.report.raise_errors()
            self._defined[definition] = scope
        return self._defined[definition]


class Printer:
    """Gives the text that the model prints for a solution. Raises `Error` if a `print` fails."""

    def __init__(self, context: Context, source: Source, printouts: Sequence[Printout]) -> None:
        self.symbols = context.network.symbols
        self.source = source
        self.keeps_precision = context.keeps_precision
        self.printouts = printouts
        self.chunks: dict[Operation, Code] = {}
        self.constants: set[int] = set()  # the ids of the captured collections that hold no variables

    def __call__(self, values: Values) -> str:
        context, report = Context(Network(), Budget()), Report(self.source)
        context.output, context.keeps_precision = [], self.keeps_precision
        solved = _Solved(self, context, values)
        restorer = Restorer(context, report, solved.value)
        with report.raising():
            for condition, capture in self.printouts:
                if solved.integer(condition):
                    Expander(restorer.scope_with(capture.names), {}).expand([capture.node])
                    report.raise_errors()
        return "".join(context.output)


class _Solved:
    """What values come to in one solution."""

    def __init__(self, printer: Printer, context: Context, values: Values) -> None:
        self.printer = printer
        self.context = context
        self.values = values
        self.known: dict[int, Value] = {}  # by id

    def integer(self, term: Expression) -> int:
        if not isinstance(term, Operation):
            return term if isinstance(term, int) else self.values[term.index]
        if term not in self.printer.chunks:
            check_size(self.context, term)
            self.printer.chunks[term] = make_chunk(term)
        return int(self.printer.chunks[term](self.values))

    def value(self, value: Value) -> Value:
        if isinstance(value, (int, str)) or id(value) in self.printer.constants:
            return value
        if id(value) not in self.known:
            try:
                self.known[id(value)] = self._computed(value)
            except Undefined:
                self.known[id(value)] = _UNDEFINED
        return self.known[id(value)]

    def _computed(self, value: Value) -> Value:
        match value:
            case Variable(kind="symbol"):
                return self.printer.symbols[self.integer(value)]
            case Variable(kind="boolean") | Operation(is_condition=True):
                return bool(self.integer(value))
            case Variable() | Operation():
                return self.integer(value)
            case SymbolTerm():
                return self.printer.symbols[self.integer(value.expression)]
            case Ratio():
                denominator = self.integer(value.denominator)
                return ratio(self.integer(value.numerator), denominator) if denominator else _UNDEFINED
            case Timed():
                days = self.value(value.days)
                return days if days is _UNDEFINED else settled(value.sort, days)
            case Unbounded():
                return (
                    inf
                    if self.integer(value.above)
                    else -inf
                    if self.integer(value.below)
                    else self.value(value.finite)
                )
            case Monotone():
                inner = self.value(value.inner)
                is_defined = isinstance(inner, (int, Fraction)) and value.outer.function(inner) is not None
                return value.outer(inner) if is_defined and isinstance(inner, (int, Fraction)) else _UNDEFINED
            case Picked():
                return Tuple(map(self.value, value))
            case Choice():
                key = self.integer(value.selector)
                return self.value(value.options[value.keys.index(key)]) if key in value.keys else _UNDEFINED
            case Filtered():
                pairs = zip(value.items, value.conditions, strict=True)
                items = tuple(self.value(item) for item, condition in pairs if self.integer(condition))
                return make_set(self.context, items) if value.is_set else items
            case Listed():
                return self._listed(value)
            case Word():
                return "".join(str(self.value(letter)) for letter in value)
            case tuple() | Keyed() | Set():
                return self._collection(value)
        return value

    def _listed(self, listed: Listed) -> Value:
        """Its items are made anew for each solution, so what is known of them must not outlast them."""
        printer, network = copy(self.printer), Network()
        printer.chunks, printer.constants, network.symbols = {}, set(), printer.symbols
        solved = _Solved(printer, self.context, self.values)
        items = list(solved_items(Context(network, Budget()), listed.parts, solved.integer))
        return tuple(map(solved.value, items))

    def _collection(self, collection: tuple[Value, ...] | Keyed | Set) -> Value:
        before = collection if isinstance(collection, tuple) else collection.items
        items = tuple(map(self.value, before))
        if all(new is old for new, old in zip(items, before, strict=True)):
            self.printer.constants.add(id(collection))
            return collection
        if isinstance(collection, Keyed):
            return type(collection)(collection.keys, items, collection.name)
        return make_set(self.context, items) if isinstance(collection, Set) else type(collection)(items)
