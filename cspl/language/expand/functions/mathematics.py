"""The functions of Python's `math` and `statistics` that `numbers` and `aggregates` do not have.

On constants they give a float's shortest decimal. Over variables they are tables, rounded as those of `sqrt` are.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import cast

from cspl.language.diagnostics.errors import ModelError, sized, too_large
from cspl.language.diagnostics.wording import listing, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.aggregates import many, sum_present
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.functions.ordering import in_order
from cspl.language.expand.operations import arithmetic, infinity, monotone
from cspl.language.expand.operations.constants import CONSTANTS, rounded, shortest_decimal
from cspl.language.expand.operations.containers import flatten, items_of
from cspl.language.expand.operations.moments import is_dated, on_one_clock, settled
from cspl.language.expand.operations.sorts import UNSETTLED, as_truth, constant_number, integer
from cspl.language.expand.operations.tabulation import tabulated
from cspl.language.expand.values import Value, as_number
from cspl.moments import DATE, DATETIME
from cspl.network import build
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.network.network import Outer
from cspl.network.numbers import ROUNDED_PLACES, Number

_RISING = ("exp", "log", "log2", "log10", "atan")
_MAX_DEVIATIONS = 50  # values whose variance is a sum of squares, which filters better but grows with their square


@dataclass(frozen=True, slots=True)
class _Real:
    """A function of `math`, with any further arguments, for a table."""

    name: str
    others: tuple[Number, ...] = ()

    def __call__(self, argument: Number) -> Number | None:
        result = _float_result(self.name, [argument, *self.others])
        return None if result is None else rounded(result, ROUNDED_PLACES)


def _float_result(name: str, arguments: Sequence[Number | float]) -> Number | None:
    try:
        result = getattr(math, name)(*arguments)
    except (ValueError, ZeroDivisionError):
        return None
    except OverflowError:
        raise too_large() from None
    if not math.isfinite(result):
        raise too_large()
    return shortest_decimal(result)


@lru_cache(maxsize=4096)  # a table of distances takes the cosine of each latitude again and again
def _of_ratio(name: str, numerator: int, denominator: int) -> Number | None:
    is_vast = max(numerator.bit_length(), denominator.bit_length()) >= sys.float_info.max_exp
    return None if is_vast else _float_result(name, [numerator / denominator])


def _real(name: str, context: Context, arguments: Arguments) -> Value:
    if len(arguments) == 1 and type(arguments[0]) in CONSTANTS:
        known = _of_ratio(name, *cast(Number, arguments[0]).as_integer_ratio())
        if known is not None:
            return known

    def number(value: Value) -> Number:
        return constant_number(value, f"this argument of `{name}`")

    if isinstance(arguments[0], UNSETTLED):
        function = _Real(name, tuple(map(number, arguments[1:])))
        if name in _RISING and all(base > 1 for base in function.others):
            template = f"{name}({', '.join(['{}', *map(show, function.others)])})"
            return monotone.applied(context, name, Outer(function, template), arguments[0])
        return tabulated(context, name, function, arguments[0])
    numbers = [value if isinstance(value, float) else number(value) for value in map(as_number, arguments)]
    if numbers[0] == math.inf and name in ("exp", "log", "log2", "log10"):
        return math.inf
    if (result := _float_result(name, numbers)) is None:
        raise ModelError(f"`{name}({listing(map(show, numbers))})` is undefined", _domain_hint(name))
    return result


def _domain_hint(name: str) -> str | None:
    return (
        "its argument lies in -1..1; `min(1, x)` keeps rounding from passing that" if name in ("asin", "acos") else None
    )


def _dist(context: Context, arguments: Arguments) -> Value:
    first, second = (items_of(context, point) for point in arguments)
    if len(first) != len(second):
        raise ModelError(f"one point has {len(first):,} coordinates, and the other {len(second):,}")
    squares = [
        arithmetic.power(context, arithmetic.subtract(context, *pair), 2) for pair in zip(first, second, strict=True)
    ]
    return arithmetic.square_root(context, sum_present(context, squares, None))


def _whole(name: str, context: Context, arguments: Arguments) -> Value:
    if len(arguments) == 1 and name in ("isqrt", "factorial") and isinstance(arguments[0], UNSETTLED):
        return tabulated(context, name, _Whole(name), arguments[0])
    given = flatten(context, tuple(arguments)) if name in ("gcd", "lcm") else arguments
    numbers = [integer(each, f"an argument of `{name}`") for each in given]
    if name in ("gcd", "lcm"):
        result = int(name == "lcm")
        for number in numbers:
            result = sized(getattr(math, name)(result, number))
        return result
    if (found := _Whole(name)(*numbers)) is None:
        raise ModelError(f"an argument of `{name}` cannot be negative")
    return found


@dataclass(frozen=True, slots=True)
class _Whole:
    name: str

    def __call__(self, *numbers: Number) -> int | None:
        if not all(isinstance(number, int) and number >= 0 for number in numbers):
            return None
        n, k = numbers[0], numbers[-1]
        factors = {"isqrt": 0, "comb": min(k, n - k)}.get(self.name, k if k <= n else 0)
        if factors > MAX_INTEGER_BITS:  # each factor adds a bit at least
            raise too_large()
        return sized(getattr(math, self.name)(*numbers))


def _is_finite(context: Context, arguments: Arguments) -> Value:
    return as_truth(infinity.is_finite(arithmetic.add(context, 0, arguments[0])))


def _is_infinite(context: Context, arguments: Arguments) -> Value:
    number = infinity.split(arithmetic.add(context, 0, arguments[0]))
    return as_truth(build.apply("or", number.above, number.below))


def _mean(context: Context, arguments: Arguments) -> Value:
    values, conditions = many(context, arguments)
    if not values:
        raise ModelError("`mean` needs at least one value")
    sort = None
    if is_dated(context, values[0]):
        sort, values = on_one_clock(context, values)
    count = context.linear([(1, each) for each in conditions]) if conditions else len(values)
    mean = arithmetic.divide(context, "/", sum_present(context, values, conditions), count)
    return settled(DATETIME if sort == DATE else sort, mean) if sort else mean


def _variance(name: str, context: Context, arguments: Arguments) -> Value:
    """Of a whole population if the name starts with `p`, and else of a sample."""
    values, conditions = many(context, arguments)
    lost = 0 if name.startswith("p") else 1
    if len(values) <= lost:
        raise ModelError(f"`{name}` needs at least {'two values' if lost else 'one value'}")
    count = context.linear([(1, each) for each in conditions]) if conditions else len(values)
    total, divisors = sum_present(context, values, conditions), [count, arithmetic.subtract(context, count, lost)]

    def squares(terms: Sequence[Value]) -> Value:
        return sum_present(context, [arithmetic.power(context, term, 2) for term in terms], conditions)

    if conditions or len(values) > _MAX_DEVIATIONS:
        scaled = arithmetic.multiply(context, [count, squares(values)])
        spread = arithmetic.subtract(context, scaled, arithmetic.power(context, total, 2))
    else:
        spread = squares(
            [arithmetic.subtract(context, arithmetic.multiply(context, [count, each]), total) for each in values]
        )
        divisors.append(count)
    variance = arithmetic.divide(context, "/", spread, arithmetic.multiply(context, divisors))
    if not name.endswith("stdev"):
        return variance
    return arithmetic.square_root(context, variance, in_full=True)


def _median(context: Context, arguments: Arguments) -> Value:
    values = in_order(context, flatten(context, arguments[0]), None)
    if not values:
        raise ModelError("`median` needs at least one value")
    middle = len(values) // 2
    return values[middle] if len(values) % 2 else _mean(context, [values[middle - 1 : middle + 1]])


_REALS = {
    "sin(x)": "The sine of an angle in radians",
    "cos(x)": "The cosine of an angle in radians",
    "tan(x)": "The tangent of an angle in radians",
    "asin(x)": "The angle with that sine",
    "acos(x)": "The angle with that cosine",
    "atan(x)": "The angle with that tangent",
    "atan2(y, x)": "The angle of the point (x, y)",
    "radians(x)": "Degrees in radians",
    "degrees(x)": "Radians in degrees",
    "sinh(x)": "The hyperbolic sine",
    "cosh(x)": "The hyperbolic cosine",
    "tanh(x)": "The hyperbolic tangent",
    "exp(x)": "`e ** x`",
    "log(x, [base])": "The natural logarithm, or that to a base",
    "log2(x)": "The logarithm to the base 2",
    "log10(x)": "The logarithm to the base 10",
}
_WHOLES = {
    "gcd([integers...])": "The greatest common divisor",
    "lcm([integers...])": "The least common multiple",
    "isqrt(n)": "The square root, rounded down",
    "comb(n, k)": "The number of ways to choose `k` of `n`",
    "perm(n, [k])": "The number of ways to put `k` of `n` in order",
    "factorial(n)": "`1 * 2 * ... * n`",
}
_SPREADS = {
    "variance": "The variance of a sample",
    "pvariance": "The variance of a whole population",
    "stdev": "The standard deviation of a sample",
    "pstdev": "The standard deviation of a whole population",
}


def _named(table: dict[str, str], function: Callable[..., Value], *, floats: bool = False) -> list[Builtin]:
    return [
        Builtin(usage, text, partial(function, usage.partition("(")[0]), uses_floats=floats)
        for usage, text in table.items()
    ]


FUNCTIONS = [
    *_named(_REALS, _real, floats=True),
    *_named(_WHOLES, _whole),
    Builtin("dist(p, q)", "The distance between two points", _dist, uses_floats=True, takes_points=True),
    Builtin("isfinite(x)", "It is not infinite", _is_finite, is_condition=True),
    Builtin("isinf(x)", "It is infinite", _is_infinite, is_condition=True),
    Builtin("mean(values...)", "The average", _mean),
    Builtin("fmean(values...)", "The same as `mean`", _mean),
    Builtin("median(values)", "The middle one of some constants", _median),
    *_named({f"{name}(values...)": text for name, text in _SPREADS.items()}, _variance),
]
