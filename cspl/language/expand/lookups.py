"""Prepares `xs[i]`, `g[:, j]` and `row.name`."""

from __future__ import annotations

from collections.abc import Callable

from cspl.language.diagnostics.errors import ModelError, NoSuchItem
from cspl.language.diagnostics.wording import describe, shorten
from cspl.language.expand.context import Context
from cspl.language.expand.functions.calendar import ATTRIBUTES
from cspl.language.expand.functions.table import METHODS
from cspl.language.expand.operations.choices import distribute
from cspl.language.expand.operations.indexing import FromEnd, cell, item_at
from cspl.language.expand.operations.slices import End, Slice
from cspl.language.expand.scope import Prepare, Scope, Thunk
from cspl.language.expand.thunks import constant, of_many, of_two
from cspl.language.expand.values import NONE, Choice, Keyed, Labelled, Map, Timed, Value, is_none, is_symbolic
from cspl.language.syntax import nodes


def prepare_index(scope: Scope, prepare: Prepare, node: nodes.Index) -> Thunk:
    parts, is_plain = [prepare(scope, node.owner)], len(node.indexes) == 1
    for index in node.indexes:
        if isinstance(index, nodes.Slice):
            parts.append(_slice(scope, prepare, index))
            is_plain = False
        elif isinstance(index, nodes.Signed) and index.sign == "-" and _is_positive(index.operand):
            assert isinstance(index.operand, nodes.Integer)
            parts.append(constant(FromEnd(-index.operand.value)))
            is_plain = False
        else:
            parts.append(prepare(scope, index))
    operands = [node.owner, *node.indexes]
    return of_two(scope, item_at, node, operands, parts) if is_plain else of_many(scope, cell, node, operands, parts)


def _is_positive(node: nodes.Expression) -> bool:
    return isinstance(node, nodes.Integer) and node.value > 0


def _slice(scope: Scope, prepare: Prepare, node: nodes.Slice) -> Thunk:
    lower, upper = _end(scope, prepare, node.lower), _end(scope, prepare, node.upper)
    step = prepare(scope, node.step) if node.step else constant(NONE)
    scope.steps += 8
    return lambda: Slice(lower(), upper(), step())


def _end(scope: Scope, prepare: Prepare, node: nodes.Expression | None) -> Callable[[], End | None]:
    if node is None:
        return lambda: None
    value, has_minus = prepare(scope, node), isinstance(node, nodes.Signed) and node.sign == "-"
    return lambda: End(value(), has_minus)


def prepare_attribute(scope: Scope, prepare: Prepare, node: nodes.Attribute) -> Thunk:
    parts = [prepare(scope, node.owner), constant(node.name.text)]
    return of_two(scope, _field, node, [node.owner, node.name], parts)


def _field(context: Context, owner: Value, name: Value) -> Value:
    """`row.name` is `row["name"]`, and nothing else: no attribute of a Python object is ever read."""
    if isinstance(owner, Choice):
        return distribute(context, owner, lambda option: _field(context, option, name))
    if name in ATTRIBUTES and (isinstance(owner, Timed) or is_symbolic(owner)):
        return ATTRIBUTES[str(name)](context, owner)
    hint = f"it is a method; call it: `.{name}(...)`" if name in METHODS else None
    is_numbered = isinstance(owner, Keyed) and isinstance(owner.keys, range)
    if is_numbered or not (isinstance(owner, (Keyed, Labelled)) or is_none(owner)):
        if isinstance(owner, tuple) and owner and isinstance(owner[0], Map) and name in owner[0].keys:
            hint = f"for a column, write `[row.{name} for row in rows]`"
        raise ModelError(
            f"{describe(owner)} has no field `{shorten(str(name))}`",
            hint or "only a record, which is a map, has fields",
            culprit=name,
        )
    try:
        return item_at(context, owner, name)
    except NoSuchItem as error:
        error.hint = hint or error.hint
        raise
