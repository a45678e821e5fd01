"""Checks that a value is of the sort that its place needs. Each returns it in the form that the network takes."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.values import SCALARS, Choice, SymbolTerm, Value, is_symbolic
from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable, bounds


def number(value: Value) -> Expression:
    if isinstance(value, int):
        return int(value)
    if isinstance(value, Operation) or (isinstance(value, Variable) and value.kind != "symbol"):
        return value
    if is_symbolic(value):
        hint = "symbols allow only `==`, `!=`, `in` and indexing; a map such as `{low: 1, high: 2}` gives them numbers"
    else:
        hint = "pick one item with `[...]`, or combine them all with `sum`, `min` or `max`"
    raise Fault(f"a number is needed here, but this is {describe(value)}", hint, culprit=value)


def truth(value: Value) -> Expression:
    """The value as a condition, which is false where it is undefined."""
    if isinstance(value, Operation) and value.is_condition:
        return value
    if isinstance(value, (int, Variable, Operation)) and not is_symbolic(value):
        low, high = bounds(value)
        if low >= 0 and high <= 1:
            return int(value) if isinstance(value, int) else build.condition(value)
        hint = "compare it with something, as in `... != 0`; a number is a condition only if it is always 0 or 1"
        reach = "" if isinstance(value, int) else f", which can be {show(high if high > 1 else low)}"
    else:
        reach = ""
        hint = (
            "compare it with `==` or `!=`" if is_symbolic(value) else "`all(...)` or `any(...)` joins many conditions"
        )
    raise Fault(f"a condition is needed here, but this is {describe(value)}{reach}", hint, culprit=value)


def as_truth(condition: Expression) -> Value:
    """A condition from the network as a value."""
    return bool(condition) if isinstance(condition, int) else condition


def integer(value: Value, role: str, hint: str | None = None) -> int:
    """A constant number. `role` names the place that needs it."""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, (Variable, Operation, SymbolTerm, Choice)):
        raise Fault(f"{role} must be a constant, but this is {describe(value)}", hint, culprit=value)
    raise Fault(f"{role} must be a number, but this is {describe(value)}", culprit=value)


def are_symbols(values: Sequence[Value]) -> bool:
    """Whether these single values are symbols. They must not be a mix of symbols and numbers."""
    symbol = numeric = None
    if len(values) > 8 and set(map(type, values)) <= {int, Sum}:
        return False
    for value in values:
        if not isinstance(value, SCALARS):
            raise Fault(f"a single value is needed here, but this is {describe(value)}", culprit=value)
        if is_symbolic(value):
            symbol = value if symbol is None else symbol
        elif numeric is None and not (isinstance(value, Variable) and not value.domain):  # empty: of either sort
            numeric = value
    if symbol is not None and numeric is not None:
        raise mixed_sorts(symbol, numeric)
    return symbol is not None


def mixed_sorts(symbol: Value, numeric: Value) -> Fault:
    hint = "a symbol equals only a symbol, written as its name or in quotes"
    message = f"symbols and numbers do not mix: this has {describe(symbol)} and {describe(numeric)}"
    return Fault(message, hint, culprit=symbol if isinstance(symbol, str) else numeric)
