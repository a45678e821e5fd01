"""Turns terms into lookups in tables of constants, which a search filters far better than arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import chain, product
from math import lcm, prod
from typing import cast

from cspl.language.diagnostics.errors import OverLimit
from cspl.language.diagnostics.value_errors import SMALLER_TABLES, NeedsSolution
from cspl.language.expand.context import Context, Results, Tabulation, check_size
from cspl.language.expand.operations.matrices import coded_matrix
from cspl.language.expand.operations.ratios import constant_items, parts, ratio, scaled_constants, times
from cspl.language.expand.values import Codes, Map, Ratio, Value, exact, positions
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Element, Expression, Operation, Variable, bounds, variables_of
from cspl.network.lists import list_of, shape
from cspl.network.matrix import Lookup
from cspl.network.numbers import Number

MAX_TABLE = 100_000  # entries in the table of one function such as `sqrt`
_MAX_LEGS = 2_000_000
_MAX_FOLDED_DOMAIN = 4096
_MAX_FOLDED_DEPTH = 12
_MIN_DIVISORS = 3  # fewer are simply multiplied out
_MAX_SCALE_BITS = 512
_ENTRY_STEPS = 8  # for putting one entry in a term, and as many again for computing it

Tabulable = Callable[[Number], Number | None]  # None where it is undefined; equal functions share their tables


class TableTooLarge(NeedsSolution):
    """The argument of a function has too many values to look it up."""


def lookup(context: Context, selector: Expression, keys: Codes, items: Sequence[Expression]) -> Expression:
    """The item whose key the selector equals. A lookup in constants by another such lookup becomes one."""
    inner = constant_items(selector) if isinstance(selector, Element) else None
    if isinstance(selector, Element) and inner and set(map(type, items)) == {int}:
        context.spend(len(inner))
        outer = dict(zip(keys, items, strict=True))
        table = {key: outer[item] for key, item in zip(selector.keys, inner, strict=True) if item in outer}
        if table:
            return build.element(selector.operands[0], _keys(context, table), list(table.values()))
    return build.element(selector, context.shared(keys), items)


def folded(context: Context, term: Expression) -> Expression:
    """The term as one lookup, if it is arithmetic on lookups by one small variable, as `abs(a[x] - b[x])` is."""
    if not isinstance(term, Operation) or not 1 < term.depth <= _MAX_FOLDED_DEPTH or term.is_condition:
        return term
    variable = _looked_up_by(term)
    if variable is None or variable.domain.size > _MAX_FOLDED_DOMAIN:
        return term
    context.spend(variable.domain.size)
    chunk, table = make_chunk(term, [variable]), {}
    for value in sorted(variable.domain):
        with suppress(Undefined):
            table[value] = int(chunk((value,)))
    return build.element(variable, _keys(context, table), list(table.values())) if table else term


def _looked_up_by(term: Operation) -> Variable | None:
    """The only variable of a short term, if a lookup is among its parts."""
    only, has_lookup = None, False
    waiting: list[Expression] = [term]
    for _ in range(8 * _MAX_FOLDED_DEPTH):
        if not waiting:
            return only if has_lookup else None
        part = waiting.pop()
        if isinstance(part, Variable):
            if only not in (None, part):
                break
            only = part
        elif isinstance(part, Element) and constant_items(part):
            has_lookup = True
            waiting.append(part.operands[0])
        elif isinstance(part, Operation):
            if len(part.operands) > _MAX_FOLDED_DEPTH:
                break
            waiting += part.operands
    return None


def tabulated(context: Context, name: str, function: Tabulable, argument: Value) -> Value:
    """Apply a function of constants to a number that depends on variables.

    The table is indexed by the numerator or by the variables, whichever have fewer values.
    """
    check_size(context, argument)
    numerator, denominator = parts(argument)
    scope = variables_of([numerator, denominator])
    combinations = prod(variable.domain.size for variable in scope[:64])
    low, high = bounds(numerator)
    most = combinations if isinstance(numerator, Variable) else combinations - 1
    is_on_legs = len(scope) == 2 and all(each.index < 0 for each in scope) and combinations <= _MAX_LEGS
    if is_on_legs and (entry := _over_legs(context, name, function, scope, numerator, denominator)) is not None:
        return entry
    if isinstance(denominator, int) and high - low < min(MAX_TABLE, most):
        selector, key = numerator, (function, low, high, denominator)
        _pay_for_table(context, name, (high - low + 1) * (1 if key in context.tabulations else 2))
        if key not in context.tabulations:
            context.tabulations[key] = _table(context, selector, _over_range(context, function, low, high, denominator))
        keys, items, scale = context.tabulations[key]
    elif combinations > MAX_TABLE or len(scope) > 64:
        message = f"`{name}` of variables is looked up in a table, and this one would pass {MAX_TABLE:,} entries"
        raise TableTooLarge(message, SMALLER_TABLES)
    else:
        _pay_for_table(context, name, 2 * combinations)
        spans = [variable.high - variable.low + 1 for variable in scope]
        selector = build.linear((prod(spans[place + 1 :]), variable) for place, variable in enumerate(scope))
        cases = _cases(scope, selector, numerator, denominator)
        keys, items, scale = _table(context, selector, dict(_results(context, function, cases)))
    return ratio(lookup(context, selector, keys, items), scale)


def _over_legs(
    context: Context, name: str, function: Tabulable, scope: Sequence[Variable], *quotient: Expression
) -> Value:
    """A function of the two ends of a leg, as their distance is, is a matrix that the loops of all vans share."""
    keys = [_keys(context, sorted(each.domain)) for each in scope]
    own = {each: ("end", place) for place, each in enumerate(scope)}
    form = function, *keys, *(shape(term, own) for term in quotient)
    if form not in context.leg_tables:
        _pay_for_table(context, name, len(keys[0]) * len(keys[1]))
        top, bottom = (make_chunk(term, scope) for term in quotient)
        result = cache(lambda above, below: function(exact(Fraction(above, below))))
        rows = []
        for first in keys[0]:
            context.budget.check()
            row = {}
            for second in keys[1]:
                with suppress(Undefined, ZeroDivisionError):
                    row[second] = result(top((first, second)), bottom((first, second)))
            row = {key: entry for key, entry in row.items() if entry is not None}
            rows.append(Map(positions(row), tuple(row.values())))
        context.leg_tables[form] = tuple(rows)
    if (matrix := coded_matrix(context, context.leg_tables[form])) is None:
        return None
    return matrix.entry(scope[0], keys[0], scope[1], _keys(context, cast("Iterable[int]", matrix.columns)))


def _pay_for_table(context: Context, name: str, entries: int) -> None:
    try:
        context.spend(_ENTRY_STEPS * entries)
    except OverLimit as error:
        error.hint = f"each `{name}` of variables is looked up in a table of its own; {SMALLER_TABLES}"
        raise


def _over_range(context: Context, function: Tabulable, low: int, high: int, denominator: int) -> Results:
    """The results by numerator. Tables over ranges that overlap compute each only once."""
    known, numerators = context.results.setdefault((function, denominator), {}), range(low, high + 1)
    cases = ((each, exact(Fraction(each, denominator))) for each in numerators if each not in known)
    known.update(_results(context, function, cases))
    return {each: known[each] for each in numerators}


def _results(
    context: Context, function: Tabulable, cases: Iterable[tuple[int, Number]]
) -> Iterator[tuple[int, tuple[int, int] | None]]:
    for key, value in cases:
        context.budget.check()
        result = function(value)
        yield key, None if result is None else result.as_integer_ratio()


def _cases(scope: Sequence[Variable], *terms: Expression) -> Iterator[tuple[int, Number]]:
    """The selector and the quotient of the other two terms, for each assignment under which they are defined."""
    key, top, bottom = (make_chunk(term, scope) for term in terms)
    for values in product(*(sorted(variable.domain) for variable in scope)):
        with suppress(Undefined, ZeroDivisionError):
            yield key(values), exact(Fraction(top(values), bottom(values)))


def _table(context: Context, selector: Expression, results: Results) -> Tabulation:
    defined = {key: result for key, result in results.items() if result}
    if not defined:
        defined = {bounds(selector)[0] - 1: (0, 1)}  # a key that the selector never has
    return Tabulation(_keys(context, defined), *scaled_constants(defined.values()))


def with_constant_denominators(context: Context, numbers: Sequence[Value]) -> Sequence[Value]:
    """Look up the reciprocal of each divisor that has one small variable, if that makes the common denominator smaller.

    Otherwise that of `sum(w[i] / x[i] for ...)` is the product of all the variables.
    """
    varying = {each.denominator for each in numbers if type(each) is Ratio and not isinstance(each.denominator, int)}
    if len(varying) < _MIN_DIVISORS:
        return numbers
    divisors = {denominator: found for denominator in varying if (found := _divisor_values(context, denominator))}
    scale = 1
    for divisor in {divisor for _, values in divisors.values() for divisor in values.values()}:
        if (scale := lcm(scale, divisor)).bit_length() > _MAX_SCALE_BITS:
            return numbers
    if scale.bit_length() > sum(max(values.values()).bit_length() for _, values in divisors.values()):
        return numbers

    def rewritten(number: Value) -> Value:
        if type(number) is not Ratio or number.denominator not in divisors:
            return number
        variable, values = divisors[number.denominator]
        context.spend(len(values))
        reciprocal = build.element(variable, _keys(context, values), [scale // each for each in values.values()])
        return ratio(times(context, number.numerator, reciprocal), scale)

    return list(map(rewritten, numbers))


def _divisor_values(context: Context, denominator: Expression) -> tuple[Variable, dict[int, int]] | None:
    """The only variable of a denominator, and what the denominator is wherever it is defined and not 0."""
    context.spend(size := check_size(context, denominator))
    scope = variables_of([denominator])
    if len(scope) != 1 or scope[0].domain.size > _MAX_FOLDED_DOMAIN:
        return None
    context.spend((_ENTRY_STEPS + size) * scope[0].domain.size)
    values = {key: int(divisor) for key, divisor in _cases(scope, scope[0], denominator, 1) if divisor}
    return (scope[0], values) if values else None


def possible_values(*terms: Expression) -> Domain:
    """A set that holds every value that one of the terms can have."""
    waiting, seen, domains = list(terms), set(), set()
    while waiting:
        term = waiting.pop()
        if term in seen:
            continue
        seen.add(term)
        if isinstance(term, Operation) and term.operator in ("element", "if"):
            waiting += term.operands[1:]
        elif isinstance(term, Lookup):
            domains.add(Domain.of(chain.from_iterable(term.matrix.rows)))
        elif isinstance(term, Operation) and term.operator == "at":
            domains.add(list_of(term).family.domain)
        else:
            domains.add(term.domain if isinstance(term, Variable) else Domain([bounds(term)]))
    if len(domains) == 1:
        return domains.pop()
    return Domain(sorted(interval for domain in domains for interval in domain.intervals))


def _keys(context: Context, keys: Iterable[int]) -> Codes:
    listed = tuple(keys)
    run = range(listed[0], listed[0] + len(listed))
    return run if listed == tuple(run) else context.shared(listed)
