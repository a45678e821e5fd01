"""Adds declared variables and arrays to the network."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod

from cspl.language.diagnostics.errors import Fault, OverLimit
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.containers import constant_values, is_key, items_of
from cspl.language.expand.context import Context
from cspl.language.expand.sorts import are_symbols
from cspl.language.expand.values import SCALARS, Array, Choice, Keys, Value, size_of
from cspl.limits import MAX_VARIABLES
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Declaration
from cspl.source import Span

_MAX_INDEX_BITS = 64
_MAX_NAME_CHARACTERS = 100 * MAX_VARIABLES  # in the names of one array


def domain_of(context: Context, value: Value) -> tuple[Domain, str]:
    """The domain that a value stands for, and the kind of its variables."""
    if isinstance(value, SCALARS):
        hint = "write a range such as `1..9`, a set such as `{red, green}`, or `bool`"
        raise Fault(f"a domain must be a range, a set or a list, but this is {describe(value)}", hint)
    coded = None if isinstance(value, Choice) else constant_values(context, value)
    if coded is None:
        items = [value] if isinstance(value, Choice) else items_of(context, value)
        odd = next(item for item in items if not isinstance(item, (int, str, range)))
        hint = "give each position its own variable, and restrict them together: `(x, y) in {(1, 2), (2, 3)}`"
        if not isinstance(odd, tuple):
            hint = "declare it over all the values that it may take, and then add a constraint such as `x in [y, z]`"
        raise Fault(f"a domain holds constant integers or symbols, but this one has {describe(odd)}", hint)
    domain, sample = coded
    return domain, "symbol" if isinstance(sample, str) else "boolean" if isinstance(sample, bool) else "integer"


def axis_of(context: Context, value: Value) -> Keys:
    if type(value) is int:
        if value < 0:
            raise Fault(f"the size of an array cannot be negative, but this is {show(value)}")
        value = range(value)
    if isinstance(value, (*SCALARS, Choice)):
        raise Fault(f"an axis must be a constant size, range, set or list, but this is {describe(value)}")
    _make_room(size_of(value) or 0, 0)
    if isinstance(value, range):
        _check_indexes([value.start, value.stop])
        return value
    items = items_of(context, value)
    keys = [key for item in items for key in (items_of(context, item) if isinstance(item, range) else (item,))]
    for key in keys:
        if not is_key(context, key):
            raise Fault(f"an axis holds constant numbers, symbols or tuples, but this one has {describe(key)}")
    if not all(isinstance(key, tuple) for key in keys):
        are_symbols(keys)
    return {key: position for position, key in enumerate(dict.fromkeys(keys))}


def declare_variable(context: Context, name: str, domain: Domain, kind: str, span: Span) -> Variable:
    _make_room(1, len(context.network.variables))
    return context.network.declare(name, domain, kind, span)


def declare_array(context: Context, name: str, axes: Sequence[Keys], domain: Domain, kind: str, span: Span) -> Array:
    variables = context.network.variables
    first, count = len(variables), prod(map(len, axes))
    _make_room(count, first)
    context.spend(count + 5 * sum(prod(map(len, axes[:level])) for level in range(len(axes))))
    labels = [list(map(str if isinstance(axis, range) else _label, axis)) for axis in axes]
    if count * (len(name) + sum(max(map(len, axis), default=0) for axis in labels)) > _MAX_NAME_CHARACTERS:
        raise OverLimit(f"the names of these variables would pass the limit of {_MAX_NAME_CHARACTERS:,} characters")
    for index, parts in enumerate(product(*labels), first):
        variables.append(Variable(f"{name}[{','.join(parts)}]", index, domain, kind))
        if not index & 1023:
            context.budget.check()
    own = tuple(variables[first:])
    if any(isinstance(axis, dict) for axis in axes) and len({variable.name for variable in own}) < count:
        raise Fault(f"two elements of `{name}` would get the same name", "rename the symbols that hold commas")
    shown = [
        axis if isinstance(axis, range) else [key if isinstance(key, (int, str)) else _label(key) for key in axis]
        for axis in axes
    ]
    context.network.declarations.append(Declaration(name, shown, own, span))
    return _nest(name, axes, labels, own)


def _nest(name: str, axes: Sequence[Keys], labels: Sequence[Sequence[str]], items: tuple[Value, ...]) -> Array:
    """Group variables in row-major order into rows, from the last axis to the first."""
    for level in range(len(axes) - 1, 0, -1):
        width = len(axes[level])
        items = tuple(
            Array(axes[level], items[row * width : (row + 1) * width], f"{name}[{','.join(parts)}]")
            for row, parts in enumerate(product(*labels[:level]))
        )
    return Array(axes[0], items, name)


def _label(key: Value) -> str:
    if isinstance(key, tuple):
        return ",".join(map(_label, key))
    _check_indexes([key])
    return key if isinstance(key, str) else show(key)


def _check_indexes(keys: Sequence[Value]) -> None:
    if any(isinstance(key, int) and key.bit_length() > _MAX_INDEX_BITS for key in keys):
        raise Fault(f"an index of an array is too large: the limit is {_MAX_INDEX_BITS} bits")


def _make_room(count: int, declared: int) -> None:
    if declared + count > MAX_VARIABLES:
        total = f"{declared + count:,}" if count < 10**18 else show(declared + count)
        raise OverLimit(f"this makes {total} variables; the limit is {MAX_VARIABLES:,}")
