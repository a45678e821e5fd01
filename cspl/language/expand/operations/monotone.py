"""Rising functions of variables, such as `sqrt` and `log`. An objective or a limit needs no table for one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import isqrt

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import SMALLER_TABLES, NeedsSolution
from cspl.language.expand.context import Context
from cspl.language.expand.operations.ratios import defined_if, division_by_zero, parts, ratio
from cspl.language.expand.operations.tabulation import TableTooLarge, tabulated
from cspl.language.expand.values import Monotone, Value, exact
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, bounds, is_total, variables_of
from cspl.network.network import Constraint, Outer

_PLACES = (6, 5, 4, 3, 2)
_LARGEST = 2**61
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def applied(context: Context, name: str, outer: Outer, argument: Value) -> Value:
    """A lookup in a table, if that is small enough."""
    if not isinstance(parts(argument)[1], int):
        return tabulated(context, name, outer.function, argument)
    try:
        term = tabulated(context, name, outer.function, argument)
    except TableTooLarge as error:
        return Monotone(outer, argument, cache(partial(_root, context, name, argument, error.message)))
    context.monotones[id(term)] = term, Monotone(outer, argument, lambda: term)
    return term


def _root(context: Context, name: str, argument: Value, problem: str) -> Value:
    """A hidden variable that constraints hold to the square root, with as many places as keep their numbers small."""
    square, denominator = parts(argument)
    is_in_list_loop = any(variable.index < 0 for variable in variables_of([square]))
    if name != "sqrt" or is_in_list_loop or not context.is_loading or not isinstance(denominator, int):
        raise NeedsSolution(problem, SMALLER_TABLES)
    most = max(0, bounds(square)[1])
    unit = next((10**places for places in _PLACES if 4 * 100**places * most < _LARGEST), 10 ** _PLACES[-1])
    network, scale = context.network, Fraction(4 * unit**2, denominator)
    root = network.declare(f"root {len(network.variables)}", Domain.between(0, isqrt(int(scale * most)) // 2 + 1))
    root.hidden = True

    def side(operator: str, step: int) -> Expression:
        """The square of half a step beside the root, against the argument."""
        beside = build.apply("**", build.linear([(2, root)], step), 2)
        return build.apply(
            operator, build.linear([(scale.denominator, beside)]), build.linear([(scale.numerator, square)])
        )

    exists = 1 if bounds(square)[0] >= 0 and is_total(square) else build.apply(">=", square, 0)
    conditions = (
        build.apply("or", build.apply("==", root, 0), side("<=", -1)),
        build.apply("or", build.negation(exists), side(">", 1)),
    )
    network.constraints += (Constraint(each, None, "a square root") for each in conditions)
    return ratio(defined_if(exists, root), unit)


def total(signs: Sequence[int], values: Sequence[Value]) -> Monotone | None:
    """The sum, if it is of one such function and constants."""
    pairs = list(zip(signs, values, strict=True))
    constants = [sign * value for sign, value in pairs if isinstance(value, (int, Fraction))]
    functions = [(sign, value) for sign, value in pairs if isinstance(value, Monotone)]
    if len(functions) != 1 or len(constants) != len(values) - 1:
        return None
    [(sign, function)] = functions
    outer = function.outer
    return replace(
        function, outer=replace(outer, factor=sign * outer.factor, offset=sign * outer.offset + sum(constants))
    )


def product(operator: str, left: Value, right: Value) -> Value:
    """None unless it is of one such function and a constant."""
    function, number = (right, left) if operator == "*" and isinstance(right, Monotone) else (left, right)
    if not isinstance(function, Monotone) or not isinstance(number, (int, Fraction)) or operator not in ("*", "/"):
        return None
    if number == 0:
        if operator == "/":
            raise division_by_zero()
        return 0
    factor, outer = Fraction(number) ** (1 if operator == "*" else -1), function.outer
    return replace(
        function, outer=replace(outer, factor=exact(factor * outer.factor), offset=exact(factor * outer.offset))
    )


def compared(operator: str, left: Value, right: Value) -> Expression | None:
    """With a constant, the same condition on the argument, whose limits are found by bisection; else None."""
    if not isinstance(left, Monotone):
        operator, left, right = _MIRRORED[operator], right, left
    assert isinstance(left, Monotone)
    if not isinstance(right, (int, Fraction)):
        return None
    limit, outer = (right - left.outer.offset) / Fraction(left.outer.factor), left.outer
    operator = operator if outer.factor > 0 else _MIRRORED[operator]
    term, first = parts(left.inner)[0], first_defined(left)
    reaches = _first(left, lambda result: result is not None and result >= limit)
    passes = _first(left, lambda result: result is not None and result > limit)

    def between(low: int, stop: int | None) -> Expression:
        return build.apply("and", build.apply(">=", term, low), 1 if stop is None else build.apply("<", term, stop))

    if operator == "!=":
        return build.apply("or", between(first, reaches), between(passes, None))
    ends = {
        "<": (first, reaches),
        "<=": (first, passes),
        "==": (reaches, passes),
        ">=": (reaches, None),
        ">": (passes, None),
    }
    return between(*ends[operator])


def first_defined(function: Monotone) -> int:
    """The least numerator of its argument for which it has a value."""
    return _first(function, lambda result: result is not None)


def _first(function: Monotone, test: Callable[[Fraction | int | None], bool]) -> int:
    numerator, denominator = parts(function.inner)
    assert isinstance(denominator, int)
    low, high = bounds(numerator)
    high += 1
    while low < high:
        middle = (low + high) // 2
        try:
            passed = test(function.outer.function(exact(Fraction(middle, denominator))))
        except ModelError:  # too large to compute
            passed = True
        low, high = (low, middle) if passed else (middle + 1, high)
    return low
