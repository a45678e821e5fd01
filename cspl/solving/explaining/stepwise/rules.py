"""What one constraint alone says, given what is known. Each answer is remembered, since the same is asked often."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache

from cspl.classic.accelerated.relations.difference import as_side
from cspl.classic.accelerated.relations.split import relations_of
from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.domains import Domains
from cspl.classic.narrowing import only, without
from cspl.classic.state import Draft
from cspl.network.domain import Domain, Interval
from cspl.network.expression import Global
from cspl.network.network import Constraint

Left = tuple[Interval, ...]  # the values that a variable has left, in a form that is quick to hash and compare
Knowledge = dict[int, Left]  # by variable index; a variable that is missing has its whole domain

MOST_REMEMBERED = 2000


def is_single(left: Left) -> bool:
    return len(left) == 1 and left[0][0] == left[0][1]


@lru_cache(maxsize=1 << 14)
def domain_from(left: Left) -> Domain:
    return Domain(left)


@lru_cache(maxsize=1 << 14)
def common(one: Left, other: Left) -> Left:
    return domain_from(one).intersection(domain_from(other)).intervals


class Rule:
    def __init__(self, constraint: Constraint, whole: Domains, work: Work) -> None:
        """`whole` has the declared domains of all variables."""
        self.constraint = constraint
        self.scope = [variable.index for variable in constraint.scope]
        self._declared = [variable.domain.intervals for variable in constraint.scope]
        self._whole, self._work = whole, work
        self._answers: dict[tuple[Left, ...], Knowledge | None] = {}

    def apply(self, known: Knowledge) -> Knowledge | None:
        """The variables that it narrows, or None if it cannot hold."""
        given = tuple(map(known.get, self.scope, self._declared))
        if given not in self._answers:
            self._work.budget.check()
            if len(self._answers) > MOST_REMEMBERED:
                self._answers.clear()
            domains = list(map(domain_from, given))
            after = self._filtered(domains) if self._shifts is None else _all_different(domains, self._shifts)
            self._answers[given] = (
                None
                if after is None
                else {
                    variable: new.intervals
                    for variable, old, new in zip(self.scope, domains, after, strict=True)
                    if new.size < old.size
                }
            )
        return self._answers[given]

    def has_one_place(self, left: Left, known: Knowledge) -> bool:
        """Whether it is a plain `alldiff` that must use this value, and just one of its variables can take it."""
        domains = list(map(domain_from, map(known.get, self.scope, self._declared)))
        values = Domain(interval for domain in domains for interval in domain.intervals)
        is_tight = self._shifts is not None and not any(self._shifts) and values.size == len(domains)
        return is_tight and sum(left[0][0] in domain for domain in domains) == 1

    @cached_property
    def _shifts(self) -> list[int] | None:
        """Of an `alldiff` of different variables, the constant that is added to each."""
        expression = self.constraint.expression
        if not isinstance(expression, Global) or expression.operator != "alldiff":
            return None
        sides = [side for operand in expression.operands if (side := as_side(operand))]
        return [shift for _, shift in sides] if len(sides) == len(expression.operands) == len(self.scope) else None

    @cached_property
    def _relations(self) -> list[Relation]:
        return list(relations_of(self.constraint))

    def _filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """One pass of REVISE*."""
        if all(domain.size == 1 for domain in domains):
            return list(domains) if self.constraint.chunk([domain.low for domain in domains]) else None
        draft = Draft(self._whole)
        for variable, domain in zip(self.scope, domains, strict=True):
            draft.narrow(variable, domain)
        for relation in self._relations:
            for variable in relation.scope:
                self._work.budget.check()
                kept = relation.revise(variable, draft, self._work)
                if not kept:
                    return None
                if kept.size < draft[variable].size:
                    draft.narrow(variable, kept)
        return [draft[variable] for variable in self.scope]


def _all_different(domains: list[Domain], shifts: Sequence[int]) -> list[Domain] | None:
    """As a person reads it: a value that is taken is ruled out, and one that must be used goes to its only place."""
    taken = [domain.low + shift for domain, shift in zip(domains, shifts, strict=True) if domain.size == 1]
    if len(set(taken)) < len(taken):
        return None
    left = list(domains)
    for place, (domain, shift) in enumerate(zip(domains, shifts, strict=True)):
        for value in taken if domain.size > 1 else ():
            left[place] = without(left[place], value - shift)
    if not all(left):
        return None
    if any(domain.size > len(left) for domain in left):
        return left
    places = Counter([value + shift for domain, shift in zip(left, shifts, strict=True) for value in domain])
    if len(places) != len(left):
        return left if len(places) > len(left) else None
    for place, (domain, shift) in enumerate(zip(left, shifts, strict=True)):
        needed = [value for value in domain if places[value + shift] == 1]
        if len(needed) > 1:
            return None
        left[place] = only(needed[0]) if needed else domain
    return left
