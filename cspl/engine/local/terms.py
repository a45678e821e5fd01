"""Reads a condition as bounds on a sum of terms, each a function of one variable or two."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cspl.engine.local.evaluation.nodes import Unsuited
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Expression, Operation, Sum, Variable
from cspl.structure.terms import MIRRORED

# A term is its coefficient times: x, or the truth of `x == y + offset`, or `entries[offset + stride × x + y]`.
LINEAR, EQUALITY, LOOKUP = 0, 1, 2
ZERO = -1  # stands for y in a term of x alone
# Kind, coefficient, x, y, offset, stride, and bounds on what the coefficient multiplies.
Term = tuple[int, int, int, int, int, int, int, int]

ONLY_ZERO = Domain.between(0, 0)
LARGEST_TOTAL = 2**60
BASE_EVALUATIONS, EVALUATIONS_PER_NODE = 50_000, 8  # to fill the lookups: a fixed amount, and so much for their size


class SumReader:
    """Gathers `sums`: for each tuple of terms, the least and the most that they may add up to.

    Raises `Unsuited` for a term that has more than two variables, is not always defined, or is too large.
    """

    def __init__(self, position: Mapping[Variable, int], domains: Sequence[Domain]) -> None:
        self.position, self.domains = position, domains
        self.sums: dict[tuple[Term, ...], tuple[int, int]] = {}
        self.entries: list[int] = []
        self._lookups: dict[object, tuple[int, int, int, int]] = {}
        self._allowance = BASE_EVALUATIONS

    def require(self, condition: Expression) -> None:
        """Take a comparison of sums. Any other condition says that at least one of its alternatives holds."""
        terms: list[Term] = []
        if isinstance(condition, Operation) and condition.operator in MIRRORED and condition.operator != "!=":
            operator, (left, right) = condition.operator, condition.operands
            if isinstance(left, int):  # so that both halves of `a <= sum <= b` have the same terms
                operator, left, right = MIRRORED[operator], right, left
            bound = -self._read(left, 1, terms) - self._read(right, -1, terms)
        else:
            operator, bound = ">=", 1 - self._read_alternatives(condition, True, terms)
        sizes = [
            (abs(factor) + 1) * max(1, -low, high) + abs(offset) for _, factor, _, _, offset, _, low, high in terms
        ]
        if sum(sizes) > LARGEST_TOTAL:
            raise Unsuited
        key = tuple(terms)
        least, most = self.sums.get(key) or _reach(key)
        if "<" not in operator:
            least = max(least, bound + (operator == ">"))
        if ">" not in operator:
            most = min(most, bound - (operator == "<"))
        self.sums[key] = least, most

    def _read_alternatives(self, condition: Expression, wanted: bool, terms: list[Term]) -> int:
        """Like `_read`, for the number of ways in which the condition is as wanted."""
        if isinstance(condition, Operation):
            operator, operands = condition.operator, condition.operands
            if operator == "not":
                return self._read_alternatives(operands[0], not wanted, terms)
            if operator == "->" and wanted:
                premise = self._read_alternatives(operands[0], False, terms)
                return premise + self._read_alternatives(operands[1], True, terms)
            if operator == ("or" if wanted else "and"):
                return sum([self._read_alternatives(operand, wanted, terms) for operand in operands])
        return self._read(condition, 1, terms) if wanted else 1 + self._read(condition, -1, terms)

    def _read(self, expression: Expression, factor: int, terms: list[Term]) -> int:
        """Append the terms of `factor × expression`, and return its constant."""
        if isinstance(expression, int):
            return factor * expression
        if isinstance(expression, Variable):
            x = self.position[expression]
            terms.append((LINEAR, factor, x, ZERO, 0, 0, self.domains[x].low, self.domains[x].high))
            return 0
        operator, operands = expression.operator, expression.operands
        if isinstance(expression, Sum):
            constant = factor * expression.constant
            for coefficient, operand in zip(expression.coefficients, operands, strict=True):
                constant += self._read(operand, factor * coefficient, terms)
            return constant
        if operator == "count" and expression.depth == 1:
            return sum([self._read_equality(item, operands[0], factor, terms) for item in operands[1:]])
        if operator == "==" and expression.depth == 1:
            return self._read_equality(operands[0], operands[1], factor, terms)
        if operator == "!=" and expression.depth == 1:
            return factor + self._read_equality(operands[0], operands[1], -factor, terms)
        return self._read_lookup(expression, factor, terms)

    def _read_equality(self, left: Expression, right: Expression, factor: int, terms: list[Term]) -> int:
        if isinstance(right, Variable):
            left, right = right, left
        if not isinstance(left, Variable) or left is right:
            return factor * (left == right)
        x = self.position[left]
        if isinstance(right, Variable):
            terms.append((EQUALITY, factor, x, self.position[right], 0, 0, 0, 1))
        elif isinstance(right, int) and right in self.domains[x]:
            terms.append((EQUALITY, factor, x, ZERO, right, 0, 0, 1))
        return 0

    def _read_lookup(self, operation: Operation, factor: int, terms: list[Term]) -> int:
        """Terms of the same form over the same domains share their entries."""
        scope: list[Variable] = []
        form: list[object] = []
        nodes = _spell(operation, scope, form)
        x, y = self.position[scope[0]], self.position[scope[1]] if len(scope) > 1 else ZERO
        rows, columns = self.domains[x], self.domains[y] if y != ZERO else ONLY_ZERO
        key = (*form, rows.intervals, columns.intervals)
        if key not in self._lookups:
            cells = (rows.high - rows.low + 1) * (columns.high - columns.low + 1)
            self._allowance += EVALUATIONS_PER_NODE * len(form) - cells * nodes
            if self._allowance < 0 or not rows or not columns:
                raise Unsuited
            self._lookups[key] = self._tabulate(operation, scope, rows, columns)
        terms.append((LOOKUP, factor, x, y, *self._lookups[key]))
        return 0

    def _tabulate(
        self, operation: Operation, scope: Sequence[Variable], rows: Domain, columns: Domain
    ) -> tuple[int, int, int, int]:
        """Add the entries. Returns their offset, stride and bounds."""
        chunk, stride = make_chunk(operation, scope), columns.high - columns.low + 1
        offset = len(self.entries) - stride * rows.low - columns.low
        try:
            found = {offset + stride * row + column: int(chunk((row, column))) for row in rows for column in columns}
        except Undefined:
            raise Unsuited from None
        self.entries += [found.get(place, 0) for place in range(min(found), max(found) + 1)]
        return offset, stride, min(found.values()), max(found.values())


def _spell(expression: Expression, scope: list[Variable], form: list[object]) -> int:
    """Write it out in prefix order, a variable as its place in the scope. Returns how many nodes are not constant."""
    if isinstance(expression, int):
        form.append(expression)
        return 0
    if isinstance(expression, Variable):
        if expression not in scope:
            scope.append(expression)
        if len(scope) > 2:
            raise Unsuited
        form.append("x" if expression is scope[0] else "y")
        return 1
    form.append((expression.operator, expression.details, len(expression.operands)))
    return 1 + sum([_spell(operand, scope, form) for operand in expression.operands])


def _reach(terms: Sequence[Term]) -> tuple[int, int]:
    """Bounds on what the terms can add up to."""
    least = most = 0
    for _, coefficient, _, _, _, _, low, high in terms:
        least += coefficient * (low if coefficient > 0 else high)
        most += coefficient * (high if coefficient > 0 else low)
    return least, most
