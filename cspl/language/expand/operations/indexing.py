"""`collection[index]`, where the index may be a variable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError, NoSuchItem
from cspl.language.diagnostics.value_errors import digits_hint, missing_value, unknown_length
from cspl.language.diagnostics.wording import describe, nearest_key, show
from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import count_of
from cspl.language.expand.lists.positions import item_of
from cspl.language.expand.operations.choices import choose, distribute, spelled_out
from cspl.language.expand.operations.comparisons import compare
from cspl.language.expand.operations.containers import is_key, items_of
from cspl.language.expand.operations.matrices import coded_matrix, is_known_matrix, paired_matrix
from cspl.language.expand.operations.moments import position_in
from cspl.language.expand.operations.ratios import coded, defined_if, parts
from cspl.language.expand.operations.slices import Slice, sliced
from cspl.language.expand.operations.sorts import whole
from cspl.language.expand.values import (
    SCALARS,
    TERMS,
    Array,
    Choice,
    Codes,
    Filtered,
    Keyed,
    Keys,
    Labelled,
    Listed,
    Map,
    Nullable,
    Picked,
    Ratio,
    Set,
    Stepped,
    Tuple,
    Value,
    positions,
    size_of,
)
from cspl.network import build
from cspl.network.codings import Rows
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable


@dataclass(frozen=True, slots=True)
class FromEnd:
    """A negative number written as an index. It counts from the end, unless it or -1 is an index."""

    index: int


def cell(context: Context, values: Sequence[Value]) -> Value:
    """The first value, indexed by the others."""
    if len(values) == 3:  # a matrix of data or of variables needs none of the care that `select` takes
        matrix, row, column = values
        is_plain = type(matrix) is tuple or (type(matrix) is Array and type(matrix.keys) is range)
        if is_plain and type(row) is int and type(column) is int:
            return item_at(context, item_at(context, matrix, row), column)
    return select(context, values[0], values[1:])


def select(context: Context, collection: Value, indexes: Sequence[Value]) -> Value:
    """`collection[i, j]`, which is `collection[i][j]` unless the keys are themselves pairs, or `i` is a slice."""
    if not indexes:
        return collection
    if isinstance(choice := spelled_out(context, collection), Choice):
        if (entry := _matrix_entry(context, choice, indexes[0])) is not None:
            return select(context, entry, indexes[1:])
        return distribute(context, choice, lambda option: select(context, option, indexes))
    index, taken = indexes[0], 1
    if isinstance(collection, Labelled) and len(indexes) > 1 and isinstance(next(iter(collection.labels)), tuple):
        collection = Map(collection.labels, collection)
    if isinstance(collection, Keyed) and not isinstance(index, tuple) and (width := _key_width(collection)) > 1:
        key = [each.index if isinstance(each, FromEnd) else each for each in indexes[:width]]
        if any(isinstance(each, Slice) for each in key):
            return _part(context, collection, key, indexes[width:])
        if width <= len(indexes):
            index, taken = Tuple(key), width
    if isinstance(index, Slice):
        return _each(context, sliced(context, collection, index), indexes[1:])
    if isinstance(index, FromEnd):
        index = _from_end(collection, index.index)
    return select(context, item_at(context, collection, index), indexes[taken:])


def _key_width(collection: Keyed) -> int:
    first = next(iter(collection.keys), None)
    return len(first) if isinstance(first, tuple) else 1


def _from_end(collection: Value, index: int) -> Value:
    if isinstance(collection, Listed):
        return index
    keys = keys_of(collection)
    if isinstance(collection, Map) or index in keys or -1 in keys or -index > (size_of(collection) or 0):
        return index
    return keys[index] if isinstance(keys, range) else list(keys)[index]


def _each(context: Context, rows: Value, indexes: Sequence[Value]) -> Value:
    """The same collection, with each of its items indexed."""
    if not indexes:
        return rows
    items = rows.items if isinstance(rows, (Keyed, Filtered)) else items_of(context, rows)
    context.spend(4 * len(items))
    cells = tuple(select(context, row, indexes) for row in items)
    if isinstance(rows, Filtered):
        return Filtered(cells, rows.conditions)
    return Array(rows.keys, cells) if isinstance(rows, Keyed) else cells


def _part(context: Context, collection: Keyed, pattern: Sequence[Value], rest: Sequence[Value] = ()) -> Value:
    """The items whose tuples fit a pattern of constants and slices, found by what the pattern leaves open."""
    context.spend(len(collection.items) * len(pattern))
    pairs = zip(collection.keys, collection.items, strict=True)
    entries = [(key, item) for key, item in pairs if isinstance(key, tuple) and len(key) >= len(pattern)]
    for place, index in enumerate(pattern):
        if isinstance(index, Slice):
            values = tuple(dict.fromkeys(key[place] for key, _ in entries))
            kept = set(items_of(context, sliced(context, Array(positions(values), values), index)))
        elif is_key(context, index):
            parts_there = positions(dict.fromkeys(key[place] for key, _ in entries))
            found = position_in(context, parts_there, index)
            kept = set() if found is None else {list(parts_there)[found]}
        else:
            raise ModelError(f"beside a slice of tuples, an index must be a constant, but this is {describe(index)}")
        entries = [(key, item) for key, item in entries if key[place] in kept]
    fixed = {place for place, index in enumerate(pattern) if not isinstance(index, Slice)}
    keys = (Tuple(part for place, part in enumerate(key) if place not in fixed) for key, _ in entries)
    part = Array(positions(key[0] if len(key) == 1 else key for key in keys), tuple(item for _, item in entries))
    return _each(context, part, rest)


def item_at(context: Context, collection: Value, index: Value) -> Value:
    if type(index) is int:  # nearly every index is one of these two cases
        if (type(collection) is tuple or type(collection) is Tuple) and 0 <= index < len(collection):
            return collection[index]
        if type(collection) is Array and type(keys := collection.keys) is range and keys.step == 1:
            place = index - keys.start
            if 0 <= place < len(collection.items):
                return collection.items[place]
    if not isinstance(collection, (Keyed, tuple)) and isinstance(choice := spelled_out(context, collection), Choice):
        if (entry := _matrix_entry(context, choice, index)) is not None:
            return entry
        return distribute(context, choice, lambda option: item_at(context, option, index))
    if isinstance(collection, Listed):
        return item_of(context, collection, _whole_index(index))
    if isinstance(collection, Labelled) and collection.goes_by_label(index):
        collection = Map(collection.labels, collection)
    keys = keys_of(collection)
    if not is_key(context, index):
        items = collection.items if isinstance(collection, Keyed) else collection
        return _variable_item(context, keys, items if isinstance(items, tuple) else items_of(context, items), index)
    if (position := position_in(context, keys, index)) is not None:
        assert isinstance(collection, (Keyed, tuple, range, Stepped, str))
        return collection.items[position] if isinstance(collection, Keyed) else collection[position]
    if isinstance(index, Blank):
        raise missing_value(index)
    if isinstance(collection, Array) and size_of(row := _part(context, collection, [index])):
        return row
    raise _no_such_item(collection, keys, index)


def keys_of(collection: Value) -> Keys:
    if isinstance(collection, Keyed):
        return collection.keys
    if isinstance(collection, (tuple, range, Stepped, str)):
        return range(size_of(collection) or 0)
    if isinstance(collection, Blank):
        raise missing_value(collection)
    if isinstance(collection, Listed) and isinstance(count := count_of(collection.parts), int):
        return range(count)
    if isinstance(collection, (Filtered, Listed)):
        raise unknown_length(collection)
    hint = "write it as a list, in `[...]`" if isinstance(collection, (Set, Domain)) else None
    raise ModelError(f"{describe(collection)} cannot be indexed", hint, culprit=collection)


def _matrix_entry(context: Context, row: Choice, index: Value) -> Value | None:
    """`m[a][b]` as one term, if both indexes depend on variables and `m` is a matrix of constant numbers."""
    if not isinstance(index, TERMS) or isinstance(row.selector, int):
        return None
    matrix = coded_matrix(context, row.options)
    if matrix is None or (column := _selection(context, matrix.columns, index)) is None:
        return None
    if matrix.blanks and not (isinstance(row.selector, Variable) and isinstance(column[0], Variable)):
        return None  # only the domain of a variable says which of the blanks matter
    return matrix.entry(row.selector, row.keys, *column)


def _paired_entry(context: Context, keys: dict[Value, int], items: Sequence[Value], index: Value) -> Value | None:
    """The same for `m[a, b]`, where the keys of `m` are pairs."""
    if not isinstance(index, tuple) or len(index) != 2 or not all(isinstance(each, TERMS) for each in index):
        return None
    if (found := paired_matrix(context, keys, items)) is None:
        return None
    rows, matrix = found
    row, column = _selection(context, rows, index[0]), _selection(context, matrix.columns, index[1])
    return matrix.entry(*row, *column) if row and column and not matrix.blanks else None


def _selection(context: Context, keys: Keys, index: Value) -> tuple[Expression, Codes] | None:
    """A single value and the keys as integers, which are equal where these are; None if there are no such."""
    if isinstance(keys, range):
        _check_off_by_one(context, keys, index)
        return _whole_index(index), keys
    if isinstance(index, Ratio) and not isinstance(index.denominator, int):
        return None
    selector, *codes = coded(context, [index, *keys])
    return selector, tuple(code for code in codes if isinstance(code, int))


def _variable_item(context: Context, keys: Keys, items: Sequence[Value], index: Value) -> Value:
    if isinstance(index, Nullable):
        raise missing_value(index)
    if isinstance(index, SCALARS) and (selection := _selection(context, keys, index)):
        return Choice(*selection, items) if is_known_matrix(context, items) else choose(context, *selection, items)
    if isinstance(index, Picked) and isinstance(keys, dict) and isinstance(coding := index.variable.kind, Rows):
        index = Choice(index.variable, range(len(coding.rows)), coding.rows)
    if isinstance(index, Choice) and isinstance(keys, dict) and all(is_key(context, each) for each in index.options):
        places = {code: position_in(context, keys, key) for code, key in zip(index.keys, index.options, strict=True)}
        if found := {code: items[place] for code, place in places.items() if place is not None}:
            return choose(context, index.selector, tuple(found), list(found.values()))
    if isinstance(keys, dict) and (entry := _paired_entry(context, keys, items, index)) is not None:
        return entry
    if isinstance(index, (tuple, Choice, Ratio)) and isinstance(keys, dict):
        return _matching_item(context, keys, items, index)
    hint = "take several items with a slice, `x[1:4]`, or a comprehension: `[x[i] for i in 1..3]`"
    if isinstance(index, Map):
        hint = "index by one of its fields, as in `x[row.name]`, or number the rows: `for i, row in enumerate(rows)`"
    raise ModelError(f"an index must be a single value, but this is {describe(index)}", hint, culprit=index)


def _check_off_by_one(context: Context, keys: range, index: Value) -> None:
    """A variable over `1..n` in a list, which counts from 0, would silently lose a value and never reach an item."""
    if isinstance(index, Variable) and index.kind == "integer" and len(keys) > 2:
        values = range(index.low, index.high + 1)
        if {keys.start, values.start} == {0, 1} and keys.step == 1 and size_of(values) == len(keys):
            message = f"`{index.name}` has the values {show(values)}, but the indexes here are {show(keys)}"
            context.warnings.append((message, "lists count from 0; a value that is no index makes the condition false"))


def _whole_index(index: Value) -> Expression:
    """A fraction is an index only where it is whole."""
    if not isinstance(index, Ratio):
        return whole(index)
    numerator, denominator = parts(index)
    is_whole = build.apply("==", build.apply("%", numerator, denominator), 0)
    return defined_if(is_whole, build.apply("//", numerator, denominator))


def _matching_item(context: Context, keys: dict[Value, int], items: Sequence[Value], index: Value) -> Value:
    # At most one key matches, so this sum is its position from 1, or 0.
    matches = [(position + 1, whole(compare("==", context, index, key))) for key, position in keys.items()]
    selector = context.linear(matches)
    if isinstance(selector, int):
        if not selector:
            raise NoSuchItem(f"no key can match {describe(index)}", culprit=index)
        return items[selector - 1]
    return choose(context, selector, range(1, len(items) + 1), items)


def _no_such_item(collection: Value, keys: Keys, index: Value) -> NoSuchItem:
    hint = digits_hint(index)
    if not keys:
        message = f"there is no item {show(index)}: {describe(collection)} is empty"
    elif isinstance(keys, range):
        message = f"index {show(index)} is out of range: {describe(collection)} has the indexes {show(keys)}"
        if isinstance(index, Fraction):
            hint = "`//` divides and rounds down"
        elif isinstance(index, int) and index < 0:
            hint = "an index never wraps around, but for a number written as in `xs[-1]`"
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
            hint = (
                f'the {noun} are digits in text, as those of a JSON object always are: write "{show(index)}", or make'
                " them numbers with `int`: `{int(k): v for k, v in m.items()}`"
            )
        elif isinstance(index, str) and (meant := nearest_key(index, keys)):
            hint = f"did you mean `{show(meant)}`?"
    row = collection.items[0] if isinstance(collection, Array) and collection.items else None
    if isinstance(index, str) and isinstance(row, Array) and isinstance(row.keys, dict) and index in row.keys:
        hint = f"{show(index)} is on the next axis; give the indexes in the order of the `var`"
    return NoSuchItem(message, hint, culprit=index)
