"""Values that a variable selects: `cost[x]`, `m[x]`, `a if c else b`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError, NoSuchItem
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.expand.context import Context
from cspl.language.expand.operations import infinity
from cspl.language.expand.operations.moments import on_one_clock, settled
from cspl.language.expand.operations.ratios import compare_numbers, over_common_denominator, parts, ratio, shortened
from cspl.language.expand.operations.sorts import UNSETTLED, are_symbols, is_binary, is_true, truth
from cspl.language.expand.operations.tabulation import folded, lookup, possible_values
from cspl.language.expand.values import (
    FRACTIONAL,
    NONE,
    NONE_SYMBOL,
    SCALARS,
    Choice,
    Codes,
    Filtered,
    Listed,
    Nullable,
    NumberSymbol,
    Ratio,
    SymbolTerm,
    Timed,
    Unbounded,
    Value,
    as_number,
    is_symbolic,
)
from cspl.moments import DURATION, Moment
from cspl.network import build
from cspl.network.expression import Expression

_WORTH_KEEPING = 64  # options
_Result = TypeVar("_Result")
Selection = Callable[[Sequence[Expression]], Expression]


def choose(context: Context, selector: Expression, keys: Codes, options: Sequence[Value]) -> Value:
    """The option whose key the selector equals: a term if the options are single values."""
    context.spend(len(options))
    if (known := context.scaled_arrays.get(id(options))) is not None:
        return ratio(lookup(context, selector, keys, known[1]), known[2])
    return _chosen(context, selector, keys, options, lambda items: lookup(context, selector, keys, items))


def either(context: Context, test: Expression, then: Value, otherwise: Value) -> Value:
    """`then if test else otherwise`."""
    if isinstance(test, int):
        return then if test else otherwise

    def select(items: Sequence[Expression]) -> Expression:
        return folded(context, build.apply("if", test, *items))

    return _chosen(context, test, (1, 0), (then, otherwise), select)


def _chosen(context: Context, selector: Expression, keys: Codes, options: Sequence[Value], select: Selection) -> Value:
    sorts = set(map(type, options))
    if not all(issubclass(sort, (*SCALARS, Nullable)) for sort in sorts):
        return Choice(selector, keys, options)
    if type(NONE_SYMBOL) in sorts and not all(map(is_symbolic, options)):
        return _nullable(context, selector, keys, [NONE if each is NONE_SYMBOL else each for each in options])
    if Blank in sorts or Nullable in sorts:
        return _nullable(context, selector, keys, options)
    if NumberSymbol in sorts and not all(map(is_symbolic, options)):
        return _chosen(context, selector, keys, list(map(as_number, options)), select)
    if Timed in sorts or (Moment in sorts and not all(map(is_symbolic, options))):
        sort, days = _for_print(on_one_clock, context, options)
        return settled(sort, _chosen(context, selector, keys, days, select))
    if _for_print(are_symbols, options):
        return SymbolTerm(select(list(map(context.encode, options))))
    if not sorts.isdisjoint((float, Unbounded)):
        return infinity.chosen(
            selector, keys, options, select, lambda each: _chosen(context, selector, keys, each, select)
        )
    if FRACTIONAL.isdisjoint(sorts):
        return select(list(map(context.encode, options)))
    numerators, denominators = zip(*map(parts, options := shortened(context, options)), strict=True)
    if set(map(type, denominators)) != {int}:  # only the denominator that is chosen may make it undefined
        return ratio(select(numerators), select(denominators))
    scaled, scale = over_common_denominator(context, options)
    if len(options) > _WORTH_KEEPING and type(options) is tuple:
        context.scaled_arrays[id(options)] = options, scaled, scale
    return ratio(select(scaled), scale)


def _for_print(check: Callable[..., _Result], *arguments: object) -> _Result:
    try:
        return check(*arguments)
    except ModelError as error:  # `n if n > 0 else "-"` is no term, but it can be printed
        raise NeedsSolution(error.message, error.hint, culprit=error.culprit) from None


def _nullable(context: Context, selector: Expression, keys: Codes, options: Sequence[Value]) -> Value:
    """A choice among options of which some are None. Those that the selector cannot reach are dropped."""
    reach = possible_values(selector)
    reached = {key: option for key, option in zip(keys, options, strict=True) if key in reach}
    if reached and not any(isinstance(option, (Blank, Nullable)) for option in reached.values()):
        return choose(context, selector, tuple(reached), list(reached.values()))
    return Nullable(selector, tuple(reached), list(reached.values())) if reached else Nullable(selector, keys, options)


def distribute(context: Context, choice: Choice, function: Callable[[Value], Value]) -> Value:
    """Apply a function to whichever option is chosen. The result is undefined for a row too short for an index."""
    context.spend(8 * len(choice.options))
    results: dict[int, Value] = {}
    missing = None
    for key, option in zip(choice.keys, choice.options, strict=True):
        try:
            results[key] = function(option)
        except NoSuchItem as error:
            missing = error
    if missing and not results:
        raise missing
    return choose(context, choice.selector, tuple(results) if missing else choice.keys, list(results.values()))


def spelled_out(context: Context, value: Value) -> Value:
    """A symbol that depends on variables as a choice among its strings; any other value as it is."""
    if isinstance(value, str) or not is_symbolic(value):
        return value
    term = context.encode(value)
    codes = tuple(possible_values(term))
    return Choice(term, codes, [context.network.symbols[code] for code in codes])


def are_letters(context: Context, values: Sequence[Value]) -> bool:
    """Whether each is a symbol that is sure to be one character long."""
    choices = [spelled_out(context, value) if is_symbolic(value) else None for value in values]
    options = [choice.options if isinstance(choice, Choice) else [choice] for choice in choices]
    context.spend(sum(map(len, options)))
    return all(isinstance(option, str) and len(option) == 1 for each in options for option in each)


def tested(context: Context, value: Value) -> Expression:
    """The condition that Python's `if` takes the value for true."""
    if not isinstance(value, UNSETTLED):
        return int(is_true(value))
    if isinstance(value, Filtered):
        return context.combine("or", value.conditions)
    if isinstance(value, Listed):
        return truth(value)
    if isinstance(value, Choice):
        return truth(distribute(context, value, lambda option: tested(context, option)))
    if isinstance(value, Timed):
        return tested(context, value.days) if value.sort == DURATION else 1
    if isinstance(value, Unbounded):
        return infinity.compared(context, "!=", value, 0)
    if isinstance(value, Ratio) or not (is_binary(value) or is_symbolic(value)):
        return compare_numbers(context, "!=", value, 0)
    return truth(value)
