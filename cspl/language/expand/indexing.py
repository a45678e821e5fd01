"""`collection[index]`, where the index may be a variable."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import Fault, NoSuchItem
from cspl.language.diagnostics.wording import describe, nearest, show
from cspl.language.expand.choices import choose, distribute
from cspl.language.expand.comparisons import compare
from cspl.language.expand.containers import is_key, items_of
from cspl.language.expand.context import Context
from cspl.language.expand.scope import Scope, Thunk
from cspl.language.expand.sorts import are_symbols, number
from cspl.language.expand.thunks import of_many, of_two
from cspl.language.expand.values import SCALARS, Array, Choice, Keyed, Keys, Map, Set, Tuple, Value, size_of
from cspl.language.syntax.tree import Node
from cspl.network.domain import Domain


def prepare_index(scope: Scope, node: Node, parts: Sequence[Thunk]) -> Thunk:
    """`parts` compute the collection and then each index."""
    if len(parts) == 2:
        return of_two(scope, item_at, node, node.children, parts)
    return of_many(scope, _cell, node, node.children, parts)


def _cell(context: Context, values: Sequence[Value]) -> Value:
    if len(values) == 3:  # a matrix of data or of variables needs none of the care that `select` takes
        matrix, row, column = values
        if type(row) is int and (type(matrix) is tuple or (type(matrix) is Array and type(matrix.keys) is range)):
            return item_at(context, item_at(context, matrix, row), column)
    return select(context, values[0], values[1:])


def select(context: Context, collection: Value, indexes: Sequence[Value]) -> Value:
    """`collection[i, j]`, which is `collection[i][j]` unless the keys are themselves pairs."""
    position = 0
    while position < len(indexes):
        if isinstance(collection, Choice):
            rest = indexes[position:]
            return distribute(context, collection, lambda option: select(context, option, rest))  # noqa: B023
        index, taken = indexes[position], 1
        if isinstance(collection, Keyed) and isinstance(collection.keys, dict) and not isinstance(index, tuple):
            first = next(iter(collection.keys), None)
            if isinstance(first, tuple) and 1 < len(first) <= len(indexes) - position:
                index, taken = Tuple(indexes[position : position + len(first)]), len(first)
        collection = item_at(context, collection, index)
        position += taken
    return collection


def item_at(context: Context, collection: Value, index: Value) -> Value:
    if type(index) is int:  # nearly every index is one of these two cases
        if type(collection) is tuple and 0 <= index < len(collection):
            return collection[index]
        if type(collection) is Array and type(keys := collection.keys) is range and index in keys:
            return collection.items[keys.index(index)]
    if isinstance(collection, Choice):
        return distribute(context, collection, lambda option: item_at(context, option, index))
    keys = keys_of(collection)
    if not is_key(context, index):
        items = collection.items if isinstance(collection, Keyed) else items_of(context, collection)
        return _variable_item(context, keys, items, index)
    if isinstance(keys, dict):
        position = keys.get(index)
    else:
        position = keys.index(int(index)) if isinstance(index, int) and int(index) in keys else None
    if position is None:
        raise _no_such_item(collection, keys, index)
    assert isinstance(collection, (Keyed, tuple, range))
    return collection.items[position] if isinstance(collection, Keyed) else collection[position]


def keys_of(collection: Value) -> Keys:
    if isinstance(collection, Keyed):
        return collection.keys
    if isinstance(collection, (tuple, range)):
        return range(size_of(collection) or 0)
    hint = "write it as a list, in `[...]`" if isinstance(collection, (Set, Domain)) else None
    raise Fault(f"{describe(collection)} cannot be indexed", hint, culprit=collection)


def _variable_item(context: Context, keys: Keys, items: Sequence[Value], index: Value) -> Value:
    if isinstance(index, SCALARS):
        if isinstance(keys, range):
            return choose(context, number(index), keys, items)
        are_symbols([index, *keys])
        codes = tuple(code for code in map(context.encode, keys) if isinstance(code, int))
        return choose(context, context.encode(index), codes, items)
    if isinstance(index, (tuple, Choice)) and isinstance(keys, dict):
        # At most one key matches, so this sum is its position from 1, or 0.
        matches = [(position + 1, number(compare("==", context, index, key))) for key, position in keys.items()]
        selector = context.linear(matches)
        if not isinstance(selector, int):
            return choose(context, selector, range(1, len(items) + 1), items)
        raise NoSuchItem(f"no key can match {describe(index)}", culprit=index)
    hint = "take several items with a comprehension: `[x[i] for i in 1..3]`"
    raise Fault(f"an index must be a single value, but this is {describe(index)}", hint, culprit=index)


def _no_such_item(collection: Value, keys: Keys, index: Value) -> NoSuchItem:
    hint = None
    if not keys:
        message = f"there is no item {show(index)}: {describe(collection)} is empty"
    elif isinstance(keys, range):
        message = f"index {show(index)} is out of range: {describe(collection)} has the indexes {show(keys)}"
        if isinstance(index, int) and index < 0:
            hint = "an index never wraps around"
        elif index == keys.stop and keys.start == 0:
            hint = "lists count from 0, and so does an axis given as a bare size; `var x[1..n]` counts from 1"
        elif index == 0 and keys.start == 1:
            hint = "`range(n)` counts from 0, and `1..n` from 1; a constant condition can guard it: `i > 1 -> ...`"
        elif isinstance(index, int):
            hint = "shorten the loop, or guard it with a constant condition such as `i < n -> ...`"
    else:
        noun = "keys" if isinstance(collection, Map) else "indexes"
        message = f"there is no item {show(index)}: the {noun} are {show(Set(tuple(keys)))}"
        if isinstance(index, int) and show(index) in keys:
            hint = f'the {noun} are symbols, as those of a JSON object always are: write "{show(index)}", or use a list'
        elif isinstance(index, str) and (meant := nearest(index, (key for key in keys if isinstance(key, str)))):
            hint = f"did you mean `{show(meant)}`?"
    return NoSuchItem(message, hint, culprit=index)
