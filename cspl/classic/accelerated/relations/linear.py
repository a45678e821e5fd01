"""A comparison of sums of variables, revised by arithmetic instead of by trying combinations."""

from collections.abc import Iterable
from math import gcd

from cspl.classic.accelerated.relations.wide import WIDE
from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import EMPTY, within, without
from cspl.classic.state import Draft
from cspl.network.domain import Domain, Interval
from cspl.network.expression import Expression, Operation, Sum, Variable
from cspl.network.network import Constraint

MOST_TERMS = 32  # an equation with more undecided variables is filtered by bounds alone

# Each comparison of d = left - right with 0, as (sign, constant, operator) in `sign * d + constant operator 0`.
NORMAL_FORMS = {
    "<=": (1, 0, "<="),
    "<": (1, 1, "<="),
    ">=": (-1, 0, "<="),
    ">": (-1, 1, "<="),
    "==": (1, 0, "=="),
    "!=": (1, 0, "!="),
}


class LinearRelation(Relation):
    """`constant + Σ coefficient × variable` is `<=`, `==` or `!=` 0.

    Full GAC, except for an equation with too many reachable sums to list, which gets its bounds filtered. The bounds
    of the sum follow the draft change by change, so a revision does not cost a pass over a long sum.
    """

    __slots__ = ("_coefficients", "_high", "_low", "_operator", "_seen", "_terms", "_undecided", "_widest")

    def __init__(self, source: Constraint, coefficients: dict[int, int], constant: int, operator: str) -> None:
        super().__init__(source)
        divisor = gcd(*coefficients.values()) or 1
        if operator != "<=" and constant % divisor:  # the sum is never 0
            coefficients, constant, divisor = dict.fromkeys(coefficients, 0), 1, 1
        self._coefficients = {variable: coefficient // divisor for variable, coefficient in coefficients.items()}
        self._operator = operator
        self._widest = max(abs(self._coefficients[each.index]) * (each.high - each.low) for each in source.scope)
        # As of the draft last seen: the bounds of each term and of the sum, and the terms that can still vary.
        self._seen: tuple[Draft, int] | None = None
        self._terms: dict[int, Interval] = dict.fromkeys(self.scope, (0, 0))
        self._low = self._high = -(-constant // divisor)
        self._undecided: set[int] = set()

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        work.statistics.constraint_checks += 1
        self._follow(draft)
        domain, coefficient = draft[variable], self._coefficients[variable]
        least, most = self._terms[variable]
        rest_low, rest_high = self._low - least, self._high - most
        if self._operator == "!=":
            if rest_low != rest_high:
                return domain
            if not coefficient:
                return domain if rest_low else EMPTY
            return domain if rest_low % coefficient else without(domain, -rest_low // coefficient)
        domain = _where_term_is_between(domain, coefficient, -rest_high if self._operator == "==" else least, -rest_low)
        if self._operator == "==" and domain and rest_low != rest_high:
            return self._with_reachable_rest(variable, domain, rest_low, draft, work)
        return domain

    def idle(self, draft: Draft, work: Work) -> bool:
        self._follow(draft)
        if self._operator == "!=":
            return len(self._undecided) > 1
        if self._operator == "<=":
            return -self._low >= self._widest or self._high <= 0
        if len(self._undecided) > MOST_TERMS + 1 and min(-self._low, self._high) >= self._widest:
            self.approximate = True
            return True
        return False

    def _with_reachable_rest(self, variable: int, domain: Domain, rest_low: int, draft: Draft, work: Work) -> Domain:
        """The values whose term the other terms can cancel."""
        others = self._undecided - {variable} if len(self._undecided) <= MOST_TERMS + 1 else None
        if others is not None:
            if all(abs(self._coefficients[other]) == 1 and len(draft[other].intervals) == 1 for other in others):
                return domain  # they reach every sum between their bounds
            values = domain.size + sum(draft[other].size for other in others)
            if values <= work.effort // 100 and values * (self._high - self._low) <= work.effort * 5_000:
                reachable = 1  # bit i says that the other terms can add up to `rest_low + i`
                for other in others:
                    work.budget.check()
                    before, reachable = reachable, 0
                    for value in draft[other]:
                        reachable |= before << (self._coefficients[other] * value - self._terms[other][0])
                coefficient = self._coefficients[variable]
                lost = [value for value in domain if not reachable >> (-coefficient * value - rest_low) & 1]
                return domain.difference(Domain.of(lost)) if lost else domain
        self.approximate = True
        return domain

    def _follow(self, draft: Draft) -> None:
        seen, self._seen = self._seen, (draft, len(draft.log))
        for variable in draft.changed_since(*seen) if seen and len(self.scope) > WIDE else self.scope:
            if coefficient := self._coefficients.get(variable):
                domain = draft[variable]
                least, most = coefficient * domain.low, coefficient * domain.high
                if coefficient < 0:
                    least, most = most, least
                self._low += least - self._terms[variable][0]
                self._high += most - self._terms[variable][1]
                self._terms[variable] = least, most
                if least == most:
                    self._undecided.discard(variable)
                else:
                    self._undecided.add(variable)


def _where_term_is_between(domain: Domain, coefficient: int, low: int, high: int) -> Domain:
    if not coefficient:
        return domain if low <= 0 <= high else EMPTY
    if coefficient < 0:
        coefficient, low, high = -coefficient, -high, -low
    return within(domain, -(-low // coefficient), high // coefficient)


def as_linear(constraint: Constraint) -> LinearRelation | None:
    comparison = constraint.expression
    if not isinstance(comparison, Operation) or comparison.operator not in NORMAL_FORMS:
        return None
    sign, offset, operator = NORMAL_FORMS[comparison.operator]
    form = linear_form(zip((sign, -sign), comparison.operands, strict=True))
    return LinearRelation(constraint, form[0], form[1] + offset, operator) if form else None


def linear_form(terms: Iterable[tuple[int, Expression]]) -> tuple[dict[int, int], int] | None:
    """`Σ factor × term` as a coefficient for each variable, and a constant; None if it is not linear."""
    coefficients: dict[int, int] = {}
    constant = 0
    for factor, term in terms:
        if isinstance(term, int):
            constant += factor * term
            continue
        total = term if isinstance(term, Sum) else Sum((term,), (1,), 0)
        constant += factor * total.constant
        for coefficient, operand in zip(total.coefficients, total.operands, strict=True):
            if not isinstance(operand, Variable):
                return None
            coefficients[operand.index] = coefficients.get(operand.index, 0) + factor * coefficient
    return coefficients, constant
