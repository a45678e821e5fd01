"""Values that a variable selects: `cost[x]`, `m[x]`, `a if c else b`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.errors import NoSuchItem
from cspl.language.expand.context import Context
from cspl.language.expand.sorts import are_symbols
from cspl.language.expand.values import SCALARS, Choice, SymbolTerm, Value
from cspl.network import build
from cspl.network.expression import Expression


def choose(context: Context, selector: Expression, keys: range | tuple[int, ...], options: Sequence[Value]) -> Value:
    """The option whose key the selector equals: a term if the options are single values."""
    context.spend(len(options))
    if not all(isinstance(option, SCALARS) for option in options):
        return Choice(selector, keys, options)
    term = build.element(selector, keys, list(map(context.encode, options)))
    return SymbolTerm(term) if are_symbols(options) else term


def either(context: Context, test: Expression, then: Value, otherwise: Value) -> Value:
    """`then if test else otherwise`, for a test on variables."""
    if not (isinstance(then, SCALARS) and isinstance(otherwise, SCALARS)):
        return Choice(test, (1, 0), (then, otherwise))
    term = build.apply("if", test, context.encode(then), context.encode(otherwise))
    return SymbolTerm(term) if are_symbols((then, otherwise)) else term


def distribute(context: Context, choice: Choice, function: Callable[[Value], Value]) -> Value:
    """Apply a function to whichever option is chosen. The result is undefined for a row too short for an index."""
    context.spend(8 * len(choice.options))
    results: dict[int, Value] = {}
    missing = None
    for key, option in zip(choice.keys, choice.options, strict=True):
        try:
            results[key] = function(option)
        except NoSuchItem as fault:
            missing = fault
    if missing and not results:
        raise missing
    return choose(context, choice.selector, tuple(results) if missing else choice.keys, list(results.values()))
