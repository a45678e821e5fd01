"""Two variables whose difference must avoid a few values, as in `x != y and abs(x - y) != 3`."""

from cspl.classic.accelerated.relations.linear import linear_form
from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import without
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.expression import Operation, conjuncts
from cspl.network.network import Constraint


class Gaps(Relation):
    """Every value has a support while the other variable has more values than there are gaps. Full GAC."""

    __slots__ = ("_gaps",)

    def __init__(self, source: Constraint, gaps: set[int]) -> None:
        super().__init__(source)
        self._gaps = tuple(gaps)  # what the first variable less the second must not be

    def opposite(self, variable: int) -> tuple[int, tuple[int, ...]]:
        """The other variable, and what to add to a value of it to get those that it rules out for this one."""
        first, second = self.scope
        return (second, self._gaps) if variable == first else (first, tuple([-gap for gap in self._gaps]))

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        work.statistics.constraint_checks += 1
        other, shifts = self.opposite(variable)
        domain, values = draft[variable], draft[other]
        if values.size <= len(shifts):
            for shift in shifts:
                doubted = values.low + shift
                if values.size == 1 or all(doubted - value in shifts for value in values):
                    domain = without(domain, doubted)
        return domain


def as_gaps(constraint: Constraint) -> Gaps | None:
    if len(constraint.scope) != 2:
        return None
    gaps: set[int] = set()
    for part in conjuncts(constraint.expression):
        if not isinstance(part, Operation) or part.operator != "!=":
            return None
        left, right = sorted(part.operands, key=lambda operand: isinstance(operand, int))
        if isinstance(left, Operation) and left.operator == "abs" and isinstance(right, int) and right >= 0:
            form, forbidden = linear_form([(1, left.operands[0])]), [right, -right]
        else:
            form, forbidden = linear_form([(1, left), (-1, right)]), [0]
        if form is None or sorted(form[0].values()) != [-1, 1]:
            return None
        coefficients, constant = form
        gaps.update(coefficients[constraint.scope[0].index] * (value - constant) for value in forbidden)
    return Gaps(constraint, gaps)
