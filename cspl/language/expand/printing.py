"""Runs a model's `print`s and `show`s on a solution, and computes its `let`s.

Each was kept with the values that its names had. Here the variables in those values are replaced by what the solution
gives them, and the statement is expanded anew, with nothing but constants in it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from fractions import Fraction
from math import inf

from cspl.blank import Blank
from cspl.budget import Budget
from cspl.language.diagnostics.errors import Report
from cspl.language.expand.context import Context, check_size
from cspl.language.expand.lists.unrolling import solved_items
from cspl.language.expand.operations.containers import items_of, make_set
from cspl.language.expand.operations.moments import settled
from cspl.language.expand.operations.ratios import ratio
from cspl.language.expand.scope import Binding, BuiltinName, Capture, Module, Role, Scope
from cspl.language.expand.statements import Expander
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
    is_none,
)
from cspl.language.syntax import nodes
from cspl.moments import Moment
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

    def scope_with(self, names: Mapping[str, Value], source: Source) -> Scope:
        scope = Scope(self.context, Report(source, self.report))
        scope.is_library = True  # any name that is no symbol has been reported when the model was read
        for name, value in names.items():
            if isinstance(value, Capture):
                own = value.node.name.text if isinstance(value.node, nodes.Def) else name  # an import may rename it
                scope.globals[name] = self._after(value).globals[own]
            else:
                role = Role.MODULE if isinstance(value, (Module, BuiltinName)) else Role.LET
                scope.globals[name] = Binding(nodes.Name(0, 0, name), role, self.convert(value))
        return scope

    def run(self, capture: Capture) -> None:
        Expander(self.scope_with(capture.names, capture.source), {}).expand([capture.node])
        self.report.raise_errors()

    def _after(self, definition: Capture) -> Scope:
        if definition not in self._defined:
            node = definition.node
            own = set(node.target.names()) if isinstance(node, nodes.Let) else ()
            names = {name: value for name, value in definition.names.items() if name not in own}
            scope = self.scope_with(names, definition.source)
            Expander(scope, {}).expand([node])
            self.report.raise_errors()
            self._defined[definition] = scope
        return self._defined[definition]


class Printer:
    """The `Outputs` of a model. Each method raises `Error` if what it computes fails."""

    def __init__(self, expander: Expander, names: Mapping[str, Value]) -> None:
        scope, context = expander.scope, expander.scope.context
        self.symbols = context.network.symbols
        self.source = scope.report.source
        self.printouts = expander.printouts
        self.shows = any(printout.shows for printout in self.printouts)
        self.lets = {
            name: names[name] for name, each in scope.globals.items() if each.role is Role.LET and name in names
        }
        self.chunks: dict[Operation, Code] = {}
        self.constants: set[int] = set()  # the ids of the captured collections that hold no variables
        self._parts = expander.parts
        self._keeps_precision = context.keeps_precision
        self._symbol_names = {*context.symbol_names, *context.symbol_codes}

    def printed(self, values: Values) -> str:
        with self._solved(values) as (solved, restorer):
            for printout in self.printouts:
                if printout.prints and solved.integer(printout.condition):
                    restorer.run(printout.capture)
        return "".join(restorer.context.output or ())

    def shown(self, values: Values) -> dict[str, object]:
        with self._solved(values) as (solved, restorer):
            for printout in self.printouts:
                if printout.shows and solved.integer(printout.condition):
                    restorer.run(printout.capture)
            return _as_data(restorer.context)

    def parts(self, values: Values, rank: int) -> dict[str, object]:
        with self._solved(values) as (_, restorer):
            for capture in self._parts.get(rank, ()):
                restorer.run(capture)
            return _as_data(restorer.context)

    def value(self, values: Values, name: str) -> object:
        with self._solved(values) as (_, restorer):
            return as_data(
                restorer.context, restorer.scope_with({name: self.lets[name]}, self.source).globals[name].value
            )

    def constant(self, values: Values, value: Value) -> Value:
        """What it comes to in that solution."""
        with self._solved(values) as (solved, _):
            return solved.value(value)

    @contextmanager
    def _solved(self, values: Values) -> Iterator[tuple[_Solved, Restorer]]:
        context, report = Context(Network(), Budget()), Report(self.source)
        context.output, context.keeps_precision, context.symbol_names = (
            [],
            self._keeps_precision,
            self._symbol_names,
        )
        solved = _Solved(self, context, values)
        with report.raising():
            yield solved, Restorer(context, report, solved.value)


def _as_data(context: Context) -> dict[str, object]:
    return {name: as_data(context, value) for name, value in context.shown.items()}


def as_data(context: Context, value: Value) -> object:
    """A constant as dicts, lists, tuples and single values, where a date or a time is a `Moment`."""
    if is_none(value):
        return None
    if isinstance(value, Keyed):
        context.spend(len(value.items))
        return {
            _as_key(context, key): as_data(context, item) for key, item in zip(value.keys, value.items, strict=True)
        }
    if isinstance(value, str):
        return value if isinstance(value, Moment) else str.__str__(value)
    if isinstance(value, (int, float, Fraction)):
        return value
    items = [as_data(context, item) for item in items_of(context, value)]
    return tuple(items) if isinstance(value, Tuple) else items


def _as_key(context: Context, key: Value) -> object:
    return tuple(_as_key(context, part) for part in key) if isinstance(key, tuple) else as_data(context, key)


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
                side = self.integer(value.above) - self.integer(value.below)
                return side * inf if side else self.value(value.finite)
            case Monotone():
                inner = self.value(value.inner)
                if not isinstance(inner, (int, Fraction)) or value.outer.function(inner) is None:
                    return _UNDEFINED
                return value.outer(inner)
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
