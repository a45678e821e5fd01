"""Checks that a value is of the sort that its place needs. Each returns it in the form that the network takes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import missing_value, mixed_sorts, needs_constant, not_a_number
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.lists.parts import has_any
from cspl.language.expand.values import (
    SCALARS,
    TERMS,
    Choice,
    Filtered,
    Listed,
    Nullable,
    NumberSymbol,
    Value,
    as_number,
    is_none,
    is_symbolic,
    size_of,
)
from cspl.moments import DURATION, Moment
from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable, bounds
from cspl.network.numbers import Number

UNSETTLED = (*TERMS, Choice, Filtered, Listed)  # whether such a value counts as true depends on variables


def whole(value: Value) -> Expression:
    """A whole number, which may depend on variables."""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, Operation) or (isinstance(value, Variable) and value.kind != "symbol"):
        return value
    raise not_a_number(value)


def is_binary(value: Value) -> bool:
    """Whether it is a number that can be nothing but 0 or 1."""
    if isinstance(value, int):
        return 0 <= value <= 1
    return isinstance(value, (Variable, Operation)) and value.low >= 0 and value.high <= 1 and not is_symbolic(value)


def truth(value: Value) -> Expression:
    """The value as a condition, which is false where it is undefined."""
    if isinstance(value, Operation) and value.is_condition:
        return value
    if type(value) is Variable and value.kind == "boolean":
        return value
    if is_binary(value):
        return build.condition(whole(value))
    if is_none(value):
        return 0
    if isinstance(value, Listed):
        return has_any(value.parts)
    if isinstance(value, Nullable):
        return build.condition(build.element(value.selector, value.keys, list(map(truth, value.options))))
    reach = ""
    if is_symbolic(value):
        hint = "compare it with `==` or `!=`"
    elif isinstance(value, SCALARS):
        hint = "compare it with something, as in `... != 0`; a number is a condition only if it is always 0 or 1"
        if isinstance(value, (Variable, Operation)):
            low, high = bounds(value)
            reach = f", which can be {show(high if high > 1 else low)}"
    else:
        hint = "`all(...)` or `any(...)` joins many conditions"
    raise ModelError(f"a condition is needed here, but this is {describe(value)}{reach}", hint, culprit=value)


def is_true(value: Value) -> bool:
    """Whether Python takes it for true. The value is not `UNSETTLED`."""
    if is_none(value):
        return False
    if isinstance(value, Moment) and not value.is_cell:
        return value.sort != DURATION or value.days != 0
    size = size_of(value)
    return bool(value if size is None else size)


def lenient_truth(value: Value) -> Expression:
    """As `truth`, but any constant counts as it does in Python."""
    return truth(value) if isinstance(value, UNSETTLED) else int(is_true(value))


def as_truth(condition: Expression) -> Value:
    """A condition from the network as a value."""
    return bool(condition) if isinstance(condition, int) else condition


def constant_number(value: Value, role: str, hint: str | None = None) -> Number:
    """`role` names the place that needs it."""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, NumberSymbol):
        return constant_number(as_number(value), role, hint)
    if isinstance(value, Blank):
        raise missing_value(value)
    if isinstance(value, UNSETTLED):
        raise needs_constant(role, value, hint)
    if isinstance(value, float):
        raise ModelError(f"{role} must be finite, but this is {describe(value)}", culprit=value)
    hint = (
        not_a_number(value).hint if isinstance(value, Moment) or (isinstance(value, str) and value.isdigit()) else None
    )
    raise ModelError(f"{role} must be a number, but this is {describe(value)}", hint, culprit=value)


def integer(value: Value, role: str, hint: str | None = None) -> int:
    """A constant whole number. `role` names the place that needs it."""
    number = constant_number(value, role, hint)
    if not isinstance(number, int):
        message = f"{role} must be a whole number, but this is {show(number)}"
        raise ModelError(message, not_a_number(number).hint, culprit=value)
    return number


def string(value: Value, role: str) -> str:
    """A constant string. `role` names the place that needs it."""
    if isinstance(value, str):
        return value
    if isinstance(value, Blank):
        raise missing_value(value)
    if isinstance(value, UNSETTLED):
        raise needs_constant(role, value)
    raise ModelError(f"{role} must be a string, but this is {describe(value)}", "`str(...)` makes one", culprit=value)


def are_whole(values: Sequence[Value]) -> bool:
    """A quick test for a long list: if it passes, all are whole numbers in the form that the network takes."""
    sorts = set(map(type, values))
    if not sorts <= {int, Sum, Variable}:
        return False
    return Variable not in sorts or "symbol" not in [value.kind for value in values if type(value) is Variable]


def are_symbols(values: Sequence[Value]) -> bool:
    """Whether these single values are symbols. They must not be a mix of symbols and numbers."""
    symbol = numeric = None
    if len(values) > 8 and are_whole(values):
        return False
    for value in values:
        if isinstance(value, (Blank, Nullable)):
            raise missing_value(value)
        if not isinstance(value, SCALARS):
            raise ModelError(f"a single value is needed here, but this is {describe(value)}", culprit=value)
        if is_symbolic(value):
            symbol = value if symbol is None else symbol
        elif numeric is None and not (isinstance(value, Variable) and not value.domain):  # an empty domain fits both
            numeric = value
    if symbol is not None and numeric is not None:
        raise mixed_sorts(symbol, numeric)
    return symbol is not None
