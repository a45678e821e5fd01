"""Runs the passes in order, and remembers where each condition comes from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from cspl.budget import Budget
from cspl.limits import deep_recursion, without_collection
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Sum, Variable, conjuncts
from cspl.structure.normal import arithmetic, guards, joins, negations, unary
from cspl.structure.terms import as_edge


@dataclass(eq=False)
class NormalForm:
    """A problem on the same variables, with the same solutions. Its cost as stated is `scale × cost + offset`.

    A condition that no pass has changed is the same object still, and has no entry in `origins`.
    """

    domains: dict[Variable, Domain]
    conditions: list[Expression]
    cost: Expression | None = None
    budget: Budget = field(default_factory=Budget)
    scale: int = 1
    offset: int = 0
    origins: dict[Expression, Sequence[Expression]] = field(default_factory=dict)

    @property
    def refuted(self) -> bool:
        """Whether it plainly has no solution."""
        return self.conditions == [0]

    def stated(self, conditions: Iterable[Expression]) -> list[Expression]:
        """The conditions, as they were given, that these come from."""
        found = (origin for each in conditions for origin in self.origins.get(each, (each,)))
        return list(dict.fromkeys(found))

    def rewrite(self, rule: Callable[[Expression], Expression]) -> None:
        conditions = []
        for condition in self.conditions:
            if as_edge(condition):  # a graph has millions, and no rule changes one
                conditions.append(condition)
                continue
            self.budget.check()
            if (rewritten := rule(condition)) is condition:
                conditions.append(condition)
                continue
            for part in conjuncts(rewritten):
                conditions.append(part)
                self.origins[part] = self.origins.get(condition, (condition,))
        self.conditions = conditions

    def join(self, found: Iterable[joins.Join]) -> None:
        """Each join takes the place of the first condition that it stands for."""
        replacements: dict[Expression, list[Expression]] = {}
        for joined, sources in found:
            self.origins[joined] = self.stated(sources)
            for source in sources:
                replacements.setdefault(source, [])
            replacements[sources[0]].append(joined)
        if replacements:
            self.conditions = [each for old in self.conditions for each in replacements.get(old, (old,))]


def push_negations(form: NormalForm) -> None:
    form.rewrite(negations.pushed_down)


def take_out_scales(form: NormalForm) -> None:
    """Common factors, signs and offsets. One walk applies all the rules."""
    rewriter = arithmetic.Rewriter(arithmetic.DIVISORS | arithmetic.SCALES | arithmetic.OFFSETS | arithmetic.ROWS)
    form.rewrite(rewriter)
    form.cost = None if form.cost is None else rewriter(form.cost)


def guard_big_m_rows(form: NormalForm) -> None:
    form.rewrite(guards.guarded)


def narrow_domains(form: NormalForm) -> None:
    form.domains, form.conditions = unary.narrowed(form.domains, form.conditions, form.budget)


def join_differences(form: NormalForm) -> None:
    form.join(joins.alldiffs(form.conditions))


def join_disjunctions(form: NormalForm) -> None:
    form.join(joins.machines(form.domains, form.conditions, form.budget))


def strip_cost(form: NormalForm) -> None:
    """`60 * makespan + 1` is least where `makespan` is."""
    if isinstance(cost := form.cost, Sum):
        varying = build.linear([(1, cost)], -cost.constant) if cost.constant else cost
        form.scale, form.offset = arithmetic.common_factor([varying]), cost.constant
        form.cost = arithmetic.divided(varying, form.scale)


PASSES = (
    push_negations,
    take_out_scales,
    guard_big_m_rows,
    narrow_domains,
    join_differences,
    join_disjunctions,
    strip_cost,
)


def normalize(
    domains: dict[Variable, Domain], conditions: list[Expression], cost: Expression | None, budget: Budget
) -> NormalForm:
    """No domain may be empty, and the cost must be defined in every solution."""
    form = NormalForm(domains, conditions, cost, budget)
    with deep_recursion(), without_collection():
        for each in PASSES:
            each(form)
    return form
