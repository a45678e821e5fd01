"""Prepares what is written out item by item: lists, tuples, sets, maps, comprehensions and f-strings."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.warnings import check_new_symbol
from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import comprehended, name_walks
from cspl.language.expand.loops import prepare_clauses
from cspl.language.expand.operations.containers import as_set, items_of, joined, make_map, make_set
from cspl.language.expand.operations.text import converted, formatted
from cspl.language.expand.scope import Action, Binding, Prepare, Role, Scope, Thunk
from cspl.language.expand.thunks import constant, of_many
from cspl.language.expand.values import Filtered, Listed, Tuple, Value, symbol_named
from cspl.language.syntax import nodes
from cspl.network.expression import Expression


def _item(
    scope: Scope, prepare: Prepare, node: nodes.Item, siblings: Sequence[nodes.Item] = (), is_tuple: bool = False
) -> Thunk:
    """Prepare what stands directly in a list, a tuple or a set, or as a key: there a new name may define a symbol."""
    if isinstance(node, nodes.Starred):
        return prepare(scope, node.value)
    if scope.defines_symbols and isinstance(node, nodes.Name):
        name = node.text
        if not scope.find(name) and name not in scope.excused and not (is_tuple and name == "None"):
            scope.globals[name] = Binding(node, Role.SYMBOL, symbol_named(name))
            scope.context.symbol_names.add(name)
            check_new_symbol(scope, node, siblings)
    return prepare(scope, node)


def prepare_display(scope: Scope, prepare: Prepare, node: nodes.List | nodes.Tuple | nodes.Set) -> Thunk:
    is_tuple = isinstance(node, nodes.Tuple)
    parts = [_item(scope, prepare, item, node.items, is_tuple) for item in node.items]
    if any(isinstance(item, nodes.Starred) for item in node.items):
        return of_many(scope, lambda context, values: _unpacked(context, node, values), node, node.items, parts)
    if isinstance(node, nodes.Set):
        return of_many(scope, make_set, node, node.items, parts)
    if is_tuple:
        return lambda: Tuple([part() for part in parts])
    return lambda: tuple([part() for part in parts])


def _unpacked(context: Context, node: nodes.List | nodes.Tuple | nodes.Set, values: Sequence[Value]) -> Value:
    pairs = zip(node.items, values, strict=True)
    items = joined(context, [value if isinstance(item, nodes.Starred) else (value,) for item, value in pairs])
    if isinstance(node, nodes.Set):
        return as_set(context, items)
    return Tuple(items_of(context, items)) if isinstance(node, nodes.Tuple) else items


def _entry(scope: Scope, prepare: Prepare, node: nodes.Entry) -> Thunk:
    key, value = _item(scope, prepare, node.key), prepare(scope, node.value)
    scope.steps += 1
    return lambda: (key(), value())


def prepare_map(scope: Scope, prepare: Prepare, node: nodes.Map) -> Thunk:
    return of_many(scope, make_map, node, node.entries, [_entry(scope, prepare, entry) for entry in node.entries])


def prepare_items(
    scope: Scope, prepare: Prepare, clauses: Sequence[nodes.Clause], element: Callable[[], Thunk], text: str = ""
) -> Thunk:
    """The list of a comprehension. `element` prepares its item, written as `text`, with the loop names in scope."""
    context, guards = scope.context, scope.context.guards
    items: list[Value] = []
    conditions: dict[int, Expression] = {}  # by position, for the items that may be absent
    outer_guards = 0

    def body() -> Action:
        item = element()

        def add() -> None:
            if len(guards) > outer_guards:
                conditions[len(items)] = context.guard(outer_guards)
            items.append(item())

        return add

    loop = prepare_clauses(scope, prepare, clauses, body)

    def run() -> Value:
        nonlocal outer_guards
        outer_guards = len(guards)
        try:
            loop()
            if conditions:
                listed = comprehended(tuple(items), tuple(conditions.get(place, 1) for place in range(len(items))))
                name_walks(listed, text)
                return listed
            return tuple(items)
        finally:
            items.clear()
            conditions.clear()

    return run


def prepare_comprehension(scope: Scope, prepare: Prepare, node: nodes.Comprehension | nodes.SetComprehension) -> Thunk:
    text = node.element.span(scope.report.source).text
    items = prepare_items(scope, prepare, node.clauses, lambda: prepare(scope, node.element), text)
    if isinstance(node, nodes.Comprehension):
        return items
    return of_many(scope, lambda context, values: as_set(context, values[0]), node, (), [items])


def prepare_map_comprehension(scope: Scope, prepare: Prepare, node: nodes.MapComprehension) -> Thunk:
    def make(context: Context, values: Sequence[Value]) -> Value:
        if isinstance(values[0], (Filtered, Listed)):
            raise NeedsSolution("the keys of a map must be constants, but this filter depends on variables")
        return make_map(context, items_of(context, values[0]))

    entries = prepare_items(scope, prepare, node.clauses, lambda: _entry(scope, prepare, node.entry))
    return of_many(scope, make, node, (), [entries])


def prepare_format_string(scope: Scope, prepare: Prepare, node: nodes.FormatString) -> Callable[[], str]:
    parts = [
        constant(part.value) if isinstance(part, nodes.String) else _field(scope, prepare, part) for part in node.parts
    ]
    scope.steps += sum(len(part.value) for part in node.parts if isinstance(part, nodes.String)) // 8
    return lambda: "".join([str(part()) for part in parts])


def _field(scope: Scope, prepare: Prepare, node: nodes.Field) -> Thunk:
    context, compute = scope.context, prepare(scope, node.value)
    spec = prepare_format_string(scope, prepare, node.spec) if node.spec else str

    def run() -> Value:
        value = compute()
        try:
            return formatted(context, converted(context, value, node.conversion), spec())
        except ModelError as error:
            raise error.at(node) from None

    return run
