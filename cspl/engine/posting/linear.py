"""Posts linear rows."""

from __future__ import annotations

from cspl.engine.core.views import negated
from cspl.engine.flatten import primitives
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.linear import is_precedence
from cspl.engine.flatten.primitives import TRUE, WORD, Disequation, Equation, Inequality
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.differences import Differences
from cspl.engine.propagators.divisibility import Divisibility
from cspl.engine.propagators.equality import EqualityFilter
from cspl.engine.propagators.linear import Linear
from cspl.engine.propagators.not_equal import NotEqual
from cspl.engine.propagators.precedences import Precedence, PrecedenceArcs

MAX_DIVIDED = 30  # terms of an equation whose common divisors are watched


def post(posting: Posting) -> None:
    store, flat = posting.store, posting.flat
    if flat.differences:
        posting.add(Differences(store, flat.differences))
    _post_inequalities(posting)
    for pair in flat.of(primitives.Equality):
        posting.add(EqualityFilter(store, pair.x, pair.y, pair.offset, posting.guard(pair.literal)))
    for row in flat.of(Disequation):
        posting.add(NotEqual(store, row.form.terms, -row.form.constant, posting.guard(row.guard)))
    for equation in flat.of(Equation):
        if equation.guard == TRUE and _may_crawl(posting, equation.form):
            posting.add(Divisibility(store, equation.form.terms, -equation.form.constant))


def _post_inequalities(posting: Posting) -> None:
    """Those over two views share one propagator, which runs first."""
    flat = posting.flat
    rows = [(row.form, row.guard) for row in flat.of(Inequality)]
    rows += [(form, row.guard) for row in flat.of(Equation) for form in (row.form, -row.form)]
    precedences: list[Precedence] = []
    sums = []
    for form, guard in rows:
        terms = {x if factor > 0 else negated(x): abs(factor) for x, factor in form.terms.items()}
        if is_precedence(form):
            x, y = terms
            precedences.append((x, form.constant, negated(y), *posting.guard(guard)))
        else:
            sums.append((terms, -form.constant, [] if guard == TRUE else [posting.guard(guard)]))
    if precedences:
        posting.add(PrecedenceArcs(posting.store, precedences))
    for terms, limit, guards in sums:
        posting.add(Linear(posting.store, terms, limit, guards))


def _may_crawl(posting: Posting, equation: Form) -> bool:
    scaled = [x for x, coefficient in equation.terms.items() if abs(coefficient) > 1 and posting.span(x) > WORD]
    return len(scaled) > 1 and len(equation.terms) <= MAX_DIVIDED
