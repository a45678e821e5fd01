"""Adds declared variables and arrays to the network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import chain, cycle, product
from math import prod
from typing import NamedTuple, cast

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError, OverLimit
from cspl.language.diagnostics.value_errors import missing_value
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.domains import coded_domain, term_of
from cspl.language.expand.operations.containers import constant_values, is_key, items_of, spliced
from cspl.language.expand.operations.sorts import UNSETTLED, are_symbols
from cspl.language.expand.values import SCALARS, Array, Keys, Tuple, Value, identity, positions, size_of, value_of
from cspl.limits import MAX_VARIABLES
from cspl.moments import Moment
from cspl.network import build
from cspl.network.codings import Coding
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Declaration, Network
from cspl.network.numbers import decimal_text
from cspl.source import Span

_MAX_INDEX_BITS = 64
_MAX_NAME_CHARACTERS = 100 * MAX_VARIABLES  # in the names of one array


class Values(NamedTuple):
    """What a variable can be."""

    domain: Domain
    kind: str
    scale: int


class Declared(NamedTuple):
    name: str
    hidden: bool
    span: Span


def values_of(context: Context, value: Value) -> Values:
    """The domain that a value stands for."""
    if type(value) is range and value:  # an array with a domain for each element has the same few again and again
        if value not in context.ranges:
            context.ranges[value] = _values_of(context, value)
        return cast(Values, context.ranges[value])
    return _values_of(context, value)


def _values_of(context: Context, value: Value) -> Values:
    if isinstance(value, Blank):
        raise missing_value(value)
    if isinstance(value, SCALARS) and not isinstance(value, str):
        hint = "write a range such as `1..9`, a set such as `{red, green}`, or `bool`"
        raise ModelError(f"a domain must be a range, a set or a list, but this is {describe(value)}", hint)
    if (found := coded_domain(context, value)) is not None:
        return Values(*found)
    coded = None if isinstance(value, UNSETTLED) else constant_values(context, value)
    if coded is None:
        raise _no_domain([value] if isinstance(value, UNSETTLED) else items_of(context, value))
    kind = "symbol" if isinstance(coded.sample, str) else "boolean" if isinstance(coded.sample, bool) else "integer"
    return Values(context.shared((coded.domain, coded.domain.written))[0], kind, coded.scale)


def _no_domain(items: Sequence[Value]) -> ModelError:
    odd = next((item for item in items if not isinstance(item, (int, str, range, Fraction))), Blank())
    if isinstance(odd, Blank):
        error = missing_value(odd)
        error.hint = "a variable cannot be None; add a value that stands for nothing, such as 0 or a symbol `free`"
        return error
    hint = "declare it over all the values that it may take, and then add a constraint such as `x in [y, z]`"
    if isinstance(odd, float):
        hint = "a variable is always finite; for a domain without an end, write `0..inf`"
    elif not isinstance(odd, UNSETTLED):
        hint = "let it range over the positions, `range(len(rows))`, or over names: `[row.name for row in rows]`"
    return ModelError(
        f"a domain holds constant numbers, symbols, dates or tuples, all of one sort, but this one has {describe(odd)}",
        hint,
    )


def axis_of(context: Context, value: Value) -> Keys:
    if type(value) is int:
        if value < 0:
            raise ModelError(f"the size of an array cannot be negative, but this is {show(value)}")
        value = range(value)
    if isinstance(value, (*SCALARS, *UNSETTLED)):
        hint = "`list(...)` gives its letters" if isinstance(value, str) else None
        raise ModelError(f"an axis must be a constant size, range, set or list, but this is {describe(value)}", hint)
    _make_room(context, size_of(value) or 0, 0)
    if isinstance(value, range):
        _check_indexes([value.start, value.stop])
        return value
    keys = list(spliced(context, items_of(context, value)))
    _check_keys(context, keys)
    keys = _one_spelling(keys)
    axis = positions(dict.fromkeys(keys))
    if len(axis) < len(keys):  # as when two people in a table have one name
        message = f"{show(Counter(keys).most_common(1)[0][0])} is repeated in this axis, but is just one index"
        context.warnings.append((message, "make the values distinct; if that is meant, write a set, in `{...}`"))
    return axis


def _one_spelling(keys: list[Value]) -> list[Value]:
    first: dict[Value, Value] = {}
    return [first.setdefault(identity(key), key) for key in keys] if Moment in map(type, keys) else keys


def axes_for(context: Context, indexes: Sequence[Tuple], is_grid: bool) -> list[Keys]:
    """The axes on which the elements have these indexes, in this order."""
    keys = [index[0] if len(index) == 1 else index for index in indexes]
    _check_keys(context, keys)
    places = positions(keys)
    for place, key in enumerate(keys):
        if places[key] != place:
            hint = "the index needs every name that the loops change"
            raise ModelError(f"the element {show(key)} is declared twice", hint)
    columns = zip(*indexes, strict=True) if is_grid and indexes else [tuple(keys)]
    return [_as_range(list(dict.fromkeys(column))) for column in columns]


def _as_range(keys: Sequence[Value]) -> Keys:
    if keys and type(first := keys[0]) is int and keys == list(run := range(first, first + len(keys))):
        _check_indexes([run.start, run.stop])
        return run
    return positions(keys)


def _check_keys(context: Context, keys: Sequence[Value]) -> None:
    if set(map(type, keys)) == {Tuple} and set(map(type, chain.from_iterable(cast("list[Tuple]", keys)))) <= {int, str}:
        context.spend(len(keys))
        return
    for key in keys:
        if not is_key(context, key):
            message = f"an axis holds constant numbers, symbols or tuples, but this one has {describe(key)}"
            hint = "index by names: `[row.name for row in rows]`, or by `len(rows)`"
            raise ModelError(message, None if isinstance(key, UNSETTLED) else hint)
    if not all(isinstance(key, tuple) for key in keys):
        are_symbols(keys)


def declare(context: Context, declared: Declared, axes: Sequence[Keys], domains: Sequence[Values]) -> Value:
    """A variable if there are no axes, and else an array. There is one domain for all, or one for each element."""
    name, hidden, span = declared
    variables = context.network.variables
    first, count = len(variables), prod(map(len, axes))
    _make_room(context, count, first)
    if count and context.guards and not all(values.domain for values in domains):
        # An empty domain would leave no solution at all, but only the branch that declares it is impossible.
        context.network.constraints.append(Constraint(build.apply("not", context.guard()), span, quoted=True))
        domains = [values if values.domain else values._replace(domain=Domain.of([0])) for values in domains]
    if not axes:
        ((domain, kind, scale),) = domains
        variables.append(Variable(name, first, domain, kind, scale=scale, hidden=hidden))
        context.network.declarations.append(Declaration(name, (), (variables[-1],), span))
        return term_of(context, variables[-1])
    context.spend(count + 5 * sum(prod(map(len, axes[:level])) for level in range(len(axes))))
    labels = [list(map(str if isinstance(axis, range) else _label, axis)) for axis in axes]
    longest_name = len(name) + sum(max(map(len, axis), default=0) for axis in labels)
    if count * longest_name > context.limit(_MAX_NAME_CHARACTERS):
        raise OverLimit(f"the names of these variables would pass the limit of {_MAX_NAME_CHARACTERS:,} characters")
    for index, (parts, (domain, kind, scale)) in enumerate(zip(product(*labels), cycle(domains)), first):
        variables.append(Variable(f"{name}[{','.join(parts)}]", index, domain, kind, scale=scale, hidden=hidden))
        if not index & 1023:
            context.budget.check()
    own = tuple(variables[first:])
    if any(isinstance(axis, dict) for axis in axes) and len({variable.name for variable in own}) < count:
        raise ModelError(f"two elements of `{name}` would get the same name", "rename the symbols that hold commas")
    shown = [
        axis
        if isinstance(axis, range)
        else [key if isinstance(key, (int, Fraction, Moment)) else _label(key) for key in axis]
        for axis in axes
    ]
    keys = [axis if isinstance(axis, range) else list(map(plain_key, axis)) for axis in axes]
    context.network.declarations.append(Declaration(name, shown, own, span, keys))
    is_whole = all(values.scale == 1 and not isinstance(values.kind, Coding) for values in domains)
    return _nest(name, axes, labels, own if is_whole else tuple(term_of(context, each) for each in own))


def hide(declaration: Declaration, name: str) -> None:
    """Make helpers of declared variables, under another name."""
    for variable in declaration.variables:
        variable.name, variable.hidden = name + variable.name.removeprefix(declaration.name), True
    declaration.name = name


def declared_names(network: Network) -> dict[str, Value]:
    """What each declared name of a network stands for."""
    names: dict[str, Value] = {}
    for declaration in network.declarations:
        name, items = declaration.name, tuple(map(value_of, declaration.variables))
        axes = [axis if isinstance(axis, range) else positions(axis) for axis in declaration.axes]
        names[name] = _nest(name, axes, [list(map(_label, axis)) for axis in axes], items) if axes else items[0]
    return names


def _nest(name: str, axes: Sequence[Keys], labels: Sequence[Sequence[str]], items: tuple[Value, ...]) -> Array:
    """Group variables in row-major order into rows, from the last axis to the first."""
    for level in range(len(axes) - 1, 0, -1):
        width = len(axes[level])
        items = tuple(
            Array(axes[level], items[row * width : (row + 1) * width], f"{name}[{','.join(parts)}]")
            for row, parts in enumerate(product(*labels[:level]))
        )
    return Array(axes[0], items, name)


def plain_key(key: Value) -> Hashable:
    """An index in Python's own types."""
    if isinstance(key, tuple):
        return tuple(map(plain_key, key))
    return key if isinstance(key, (int, Fraction, Moment)) else _label(key)


def _label(key: Value) -> str:
    if isinstance(key, tuple):
        return ",".join(map(_label, key))
    _check_indexes([key])
    if isinstance(key, str):
        return str.__str__(key)
    return decimal_text(key) if isinstance(key, Fraction) else "None" if isinstance(key, Blank) else show(key)


def _check_indexes(keys: Sequence[Value]) -> None:
    if any(isinstance(key, int) and key.bit_length() > _MAX_INDEX_BITS for key in keys):
        raise ModelError(f"an index of an array is too large: the limit is {_MAX_INDEX_BITS} bits")


def _make_room(context: Context, count: int, declared: int) -> None:
    if declared + count > context.limit(MAX_VARIABLES):
        total = f"{declared + count:,}" if count < 10**18 else show(declared + count)
        raise OverLimit(f"this makes {total} variables; the limit is {MAX_VARIABLES:,}")
