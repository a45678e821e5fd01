"""Comparisons of a linear form with 0, and helper variables that stand for a form."""

from __future__ import annotations

from math import gcd

from cspl.engine.flatten.builder import FALSE, MAX_HOLES_SPAN, TRUE, Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.propagators.equality import Equality
from cspl.engine.propagators.linear import Linear
from cspl.engine.propagators.not_equal import NotEqual
from cspl.engine.propagators.supports import MAX_SPAN

MAX_DIVIDED = 30  # terms of an equation whose common divisors are watched
Term = tuple[int, int]  # a view and an offset


def post_at_most(builder: Builder, form: Form, guard: int = TRUE) -> None:
    """Where the guard holds, the form is at most 0."""
    form = _tightened(form)
    low, high = builder.bounds(form)
    if len(form.terms) < 2 or high <= 0 or low > 0:
        builder.clause([guard ^ 1, at_most(builder, form)])
        return
    terms = {x ^ (coefficient < 0): abs(coefficient) for x, coefficient in form.terms.items()}
    if high == 1 and all(builder.span(x) <= 2 for x in terms):  # any one term at its least will do
        lowest = [builder.at_most(x, builder.store.bounds(x)[0]) for x in terms if builder.span(x) == 2]
        builder.clause([guard ^ 1, *lowest])
    elif list(terms.values()) == [1, 1] and abs(form.constant) <= LIMIT:
        x, y = terms
        builder.batches.precedences.append((x, form.constant, y ^ 1, *builder.guard(guard)))
    else:
        require_narrow(builder, form)
        guards = [] if guard == TRUE else [builder.guard(guard)]
        builder.propagators.append(Linear(builder.store, terms, -form.constant, guards))
    builder.inequalities.append((form, guard))


def at_most(builder: Builder, form: Form) -> int:
    """The literal for `form <= 0`."""
    low, high = builder.bounds(form)
    if high <= 0 or low > 0:
        return TRUE if high <= 0 else FALSE
    form = _tightened(form)
    first = min(form.terms)
    if len(form.terms) == 1:
        return builder.at_most(first ^ (form.terms[first] < 0), -form.constant)
    if form.terms[first] < 0:
        return at_most(builder, -form + 1) ^ 1
    key = ("<=", form.key)
    if key not in builder.shared:
        literal = builder.new_literal()
        post_at_most(builder, form, literal)
        post_at_most(builder, -form + 1, literal ^ 1)
        builder.shared[key] = literal
    return builder.shared[key]


def post_zero(builder: Builder, form: Form, guard: int = TRUE) -> None:
    if len(form.terms) < 2 or not _may_be_zero(builder, form):
        builder.clause([guard ^ 1, zero(builder, form)])
    elif guard == TRUE and (pair := _small_pair(builder, form)):
        builder.propagators.append(Equality(builder.store, *pair, builder.guard(TRUE)))
        builder.inequalities += [(form, TRUE), (-form, TRUE)]
    else:
        post_at_most(builder, form, guard)
        post_at_most(builder, -form, guard)
        if guard == TRUE and _may_crawl(builder, form):
            from cspl.engine.propagators.divisibility import Divisibility

            builder.propagators.append(Divisibility(builder.store, form.terms, -form.constant))


def post_nonzero(builder: Builder, form: Form, guard: int = TRUE) -> None:
    if len(form.terms) < 2 or not _may_be_zero(builder, form):
        builder.clause([guard ^ 1, zero(builder, form) ^ 1])
        return
    with_holes = [builder.give_holes(x) for x in form.terms]
    if guard == TRUE and all(with_holes) and (pair := _pair(form)):
        builder.batches.differences.append(pair)
    elif _pair(form) and all(builder.span(x) > MAX_HOLES_SPAN for x in form.terms):
        # A search can then decide which is the greater, and need not try one value after another.
        builder.clause([guard ^ 1, at_most(builder, form + 1), at_most(builder, -form + 1)])
    else:
        require_narrow(builder, form)
        builder.propagators.append(NotEqual(builder.store, form.terms, -form.constant, builder.guard(guard)))


def zero(builder: Builder, form: Form) -> int:
    """The literal for `form == 0`."""
    if not _may_be_zero(builder, form):
        return FALSE
    if not form.terms:
        return TRUE
    first = min(form.terms)
    if len(form.terms) == 1:
        return builder.equal(first, -form.constant // form.terms[first])
    key = ("==", (form if form.terms[first] > 0 else -form).key)
    if key not in builder.shared:
        literal = builder.new_literal()
        if pair := _small_pair(builder, form):
            builder.propagators.append(Equality(builder.store, *pair, builder.guard(literal)))
            builder.inequalities += [(form, literal), (-form, literal)]
        else:
            post_zero(builder, form, literal)
            post_nonzero(builder, form, literal ^ 1)
        builder.shared[key] = literal
    return builder.shared[key]


def variable(builder: Builder, form: Form) -> int:
    """A variable that equals the form, and lies within its bounds."""
    if not form.terms:
        return builder.constant(form.constant)
    if form.constant == 0 and list(form.terms.values()) == [1]:
        return next(iter(form.terms))
    key, (low, high) = ("sum", form.key), builder.bounds(form)
    if key not in builder.shared:
        x = builder.new(low, high)
        post_zero(builder, form - Form.of_view(x))
        builder.shared[key] = x
    x = builder.shared[key]
    builder.require(builder.at_least(x, low))  # the terms may have been narrowed since it was made
    builder.require(builder.at_most(x, high))
    return x


def shifted_variable(builder: Builder, form: Form) -> Term:
    """A variable and an offset that add up to the form."""
    if abs(form.constant) > LIMIT:
        raise TooWide
    return variable(builder, Form(form.terms)), form.constant


def shifted_view(builder: Builder, form: Form) -> Term:
    """A view and an offset that add up to the form."""
    if list(form.terms.values()) == [-1]:
        x, offset = shifted_variable(builder, -form)
        return x ^ 1, -offset
    return shifted_variable(builder, form)


def require_narrow(builder: Builder, form: Form) -> None:
    """Raise `TooWide` unless the terms can be added in any order without overflow."""
    reach = abs(form.constant)
    for x, coefficient in form.terms.items():
        low, high = builder.store.bounds(x)
        reach += abs(coefficient) * max(-low, high, 1)
    if reach > LIMIT:
        raise TooWide


def _tightened(form: Form) -> Form:
    """A form that is at most 0 for the same values, with no common factor in its coefficients."""
    factor = gcd(*form.terms.values())
    if factor <= 1:
        return form
    return Form({x: coefficient // factor for x, coefficient in form.terms.items()}, -(-form.constant // factor))


def _may_be_zero(builder: Builder, form: Form) -> bool:
    low, high = builder.bounds(form)
    return low <= 0 <= high and form.constant % (gcd(*form.terms.values()) or 1) == 0


def _may_crawl(builder: Builder, equation: Form) -> bool:
    scaled = [x for x, coefficient in equation.terms.items() if abs(coefficient) > 1 and builder.span(x) > MAX_SPAN]
    return len(scaled) > 1 and len(equation.terms) <= MAX_DIVIDED


def _pair(form: Form) -> tuple[int, int, int] | None:
    """x, y and c, if the form is 0 just where `x == y + c`."""
    if len(form.terms) != 2 or abs(form.constant) > LIMIT:
        return None
    (x, first), (y, second) = form.terms.items()
    return (x, y, -form.constant * first) if first * second == -1 else None


def _small_pair(builder: Builder, form: Form) -> tuple[int, int, int] | None:
    pair = _pair(form)
    small = pair and all(builder.span(x) <= MAX_SPAN for x in form.terms)
    return pair if small and all(map(builder.give_holes, form.terms)) else None
