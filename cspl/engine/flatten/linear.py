"""Comparisons of a linear form with 0, and helper variables that stand for a form."""

from __future__ import annotations

from math import gcd

from cspl.engine.core import views
from cspl.engine.flatten import boolean_rows
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.primitives import (
    FALSE,
    TRUE,
    WORD,
    ClausalInequality,
    Disequation,
    Equality,
    Equation,
    Inequality,
    ShiftedView,
)
from cspl.engine.flatten.root import Refuted


def post_at_most(builder: Builder, form: Form, guard: int = TRUE) -> None:
    """Where the guard holds, the form is at most 0."""
    form = _tightened(form)
    low, high = builder.bounds(form)
    if len(form.terms) < 2 or high <= 0 or low > 0:
        builder.clause([views.negated(guard), at_most(builder, form)])
        return
    if _is_clause(builder, form, high):
        sides = [x ^ (coefficient < 0) for x, coefficient in form.terms.items() if builder.span(x) == 2]
        builder.clause([views.negated(guard), *[builder.raised(views.negated(x)) for x in sides]])
        builder.add(ClausalInequality(form, guard))
    elif boolean_rows.suits(builder, form):
        boolean_rows.post_at_most(builder, form, [views.negated(guard)])
        builder.add(ClausalInequality(form, guard))
    elif guard != FALSE:
        if not is_precedence(form):
            require_narrow(builder, form)
        builder.add(Inequality(form, builder.guard(guard)))


def is_precedence(form: Form) -> bool:
    """Whether it is one view plus another plus a constant."""
    if len(form.terms) != 2:
        return False
    first, second = form.terms.values()
    return abs(first * second) == 1 and abs(form.constant) <= LIMIT


def _is_clause(builder: Builder, form: Form, high: int) -> bool:
    """Whether any one term at its least is enough to keep the form from passing 0."""
    return high == 1 and builder.widest(form) <= 2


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
        return views.negated(at_most(builder, -form + 1))
    key = ("<=", form.key)
    if key not in builder.shared:
        builder.shared[key] = _reify_at_most(builder, form)
    return builder.shared[key]


def _reify_at_most(builder: Builder, form: Form) -> int:
    """A long sum that is held to several limits gets a variable, so that what is known of one bears on the others."""
    total = Form(form.terms)
    is_long = len(form.terms) > 2 and not boolean_rows.suits(builder, form)
    if is_long and (total.key in builder.compared or ("sum", total.key) in builder.shared):
        return builder.at_most(_compared_sum(builder, total), -form.constant)
    literal = builder.new_literal()
    post_at_most(builder, form, literal)
    post_at_most(builder, -form + 1, views.negated(literal))
    if is_long:
        builder.compared[total.key] = -form.constant, literal
    return literal


def _compared_sum(builder: Builder, total: Form) -> int:
    x = variable(builder, total)
    if total.key in builder.compared:
        limit, literal = builder.compared.pop(total.key)
        builder.equate(literal, builder.at_most(x, limit))
    return x


def post_zero(builder: Builder, form: Form, guard: int = TRUE) -> None:
    if len(form.terms) < 2 or not _may_be_zero(builder, form):
        builder.clause([views.negated(guard), zero(builder, form)])
    elif guard == TRUE and (pair := _small_pair(builder, form)):
        builder.add(Equality(*pair, TRUE))
    else:
        form = _tightened(form)
        low, high = builder.bounds(form)
        if min(-low, high) <= 1 or boolean_rows.suits(builder, form):  # a side may be clauses, or say nothing
            post_at_most(builder, form, guard)
            post_at_most(builder, -form, guard)
        elif guard != FALSE:
            if not is_precedence(form):
                require_narrow(builder, form)
            builder.add(Equation(form, builder.guard(guard)))


def post_nonzero(builder: Builder, form: Form, guard: int = TRUE) -> None:
    if len(form.terms) < 2 or not _may_be_zero(builder, form):
        builder.clause([views.negated(guard), views.negated(zero(builder, form))])
        return
    if boolean_rows.suits(builder, form):
        boolean_rows.post_nonzero(builder, form, [views.negated(guard)])
        return
    with_holes = [builder.give_holes(x) for x in form.terms]
    if guard == TRUE and all(with_holes) and (pair := _pair(form)):
        builder.flat.differences.append(pair)
    elif _pair(form) and min([builder.span(x) for x in form.terms]) > builder.store.parameters.max_holes_span:
        # A search can then decide which is the greater, and need not try one value after another.
        builder.clause([views.negated(guard), at_most(builder, form + 1), at_most(builder, -form + 1)])
    else:
        require_narrow(builder, form)
        builder.add(Disequation(form, builder.guard(guard)))


def zero(builder: Builder, form: Form) -> int:
    """The literal for `form == 0`."""
    if not _may_be_zero(builder, form):
        return FALSE
    if not form.terms:
        return TRUE
    first = min(form.terms)
    if len(form.terms) == 1:
        return builder.equal(first, -form.constant // form.terms[first])
    if form.terms[first] < 0:
        form = -form
    if len(form.terms) > 2 and not boolean_rows.suits(builder, form):
        form = _tightened(form)
        return builder.equal(_compared_sum(builder, Form(form.terms)), -form.constant)
    key = ("==", form.key)
    if key not in builder.shared:
        literal = builder.new_literal()
        if pair := _small_pair(builder, form):
            builder.add(Equality(*pair, literal))
        else:
            post_zero(builder, form, literal)
            post_nonzero(builder, form, views.negated(literal))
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
    if not (builder.store.set_lower(x, low, 0) and builder.store.set_upper(x, high, 0)):  # the terms may have narrowed
        raise Refuted
    return x


def shifted_variable(builder: Builder, form: Form) -> ShiftedView:
    """A variable and an offset that add up to the form."""
    if abs(form.constant) > LIMIT:
        raise TooWide
    return variable(builder, Form(form.terms)), form.constant


def shifted_view(builder: Builder, form: Form) -> ShiftedView:
    """A view and an offset that add up to the form."""
    if list(form.terms.values()) == [-1]:
        x, offset = shifted_variable(builder, -form)
        return views.negated(x), -offset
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


def _pair(form: Form) -> tuple[int, int, int] | None:
    """x, y and c, if the form is 0 just where `x == y + c`."""
    if len(form.terms) != 2 or abs(form.constant) > LIMIT:
        return None
    (x, first), (y, second) = form.terms.items()
    return (x, y, -form.constant * first) if first * second == -1 else None


def _small_pair(builder: Builder, form: Form) -> tuple[int, int, int] | None:
    pair = _pair(form)
    if pair is None or not 2 < builder.widest(form) <= WORD:
        return None
    return pair if builder.give_holes(pair[0]) and builder.give_holes(pair[1]) else None
