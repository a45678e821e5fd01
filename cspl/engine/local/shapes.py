"""Sorts conditions into the few shapes whose conflicts a walk can keep count of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.groups import LARGEST, Group
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Member, Operation, Table, Variable, variables_of
from cspl.structure.terms import as_sum

Nogood = dict[int, Domain]  # broken when each variable has one of its values

WIDE = 64  # values; a wider domain is sampled and never written out, unless it has holes or a table of costs
BASE_CELLS, CELLS_PER_ITEM = 4_000_000, 16  # what the arrays may hold: a fixed amount, and so much for each input
MOST_EVALUATIONS = 200_000


class Positions(dict[Variable, int]):
    """Only the variables whose position is not their index are listed."""

    def __missing__(self, variable: Variable) -> int:
        return variable.index


class Shapes:
    """A problem as differences, groups of terms that all differ, clauses and tables.

    Variables go by their position. Each constant in a group is a further variable, with just that value.
    """

    def __init__(self, variables: Sequence[Variable], conditions: Iterable[Expression]) -> None:
        self.position = Positions({each: place for place, each in enumerate(variables) if each.index != place})
        self.domains = [variable.domain for variable in variables]
        self.differences: list[tuple[int, int, int]] = []  # y != x + offset, as (x, y, offset)
        self.groups: list[Group] = []
        self.clauses: list[Nogood] = []
        self.tables: list[tuple[list[int], frozenset[tuple[int, ...]], bool]] = []  # scope, rows, allowed
        self._splits: dict[tuple[Domain, str, int], tuple[Domain, Domain]] = {}
        self._evaluations = 0
        self._add_all(conditions)
        self.tabled = {x for x, _, _ in self.differences} | {y for _, y, _ in self.differences}
        self.tabled.update(*self.clauses, *[scope for scope, _, _ in self.tables])
        self._require_modest()

    def _add_all(self, conditions: Iterable[Expression]) -> None:
        position = self.position.get
        for condition in conditions:
            if isinstance(condition, int):
                if not condition:
                    raise Unsupported
            elif isinstance(condition, Variable):
                self._add_clause(condition)
            elif condition.operator == "!=":
                left, right = condition.operands
                if type(left) is Variable and type(right) is Variable and left is not right:
                    self.differences.append((position(left, left.index), position(right, right.index), 0))
                elif not self._add_difference(left, right) and not self._add_difference(right, left):
                    self._add_clause(condition)
            elif condition.operator == "and":
                self._add_all(condition.operands)
            elif condition.operator == "alldiff":
                self.groups.append(Group(condition.operands, self.position, self._name))
            elif isinstance(condition, Table) and (scope := self._scope(condition.operands)):
                self.tables.append((scope, condition.rows, condition.allowed))
            else:
                self._add_clause(condition)

    def _scope(self, operands: Sequence[Expression]) -> list[int] | None:
        """The positions of the operands, if they are two or more distinct variables."""
        scope = [self.position[operand] for operand in operands if isinstance(operand, Variable)]
        return scope if len(set(scope)) == len(operands) > 1 else None

    def _add_difference(self, left: Expression, right: Expression) -> bool:
        """Take `x + a != y + b`, `x - y + a != b` or `abs(x - y + a) != b`."""
        if isinstance(left, Operation) and left.operator == "abs" and left.total and isinstance(right, int):
            return right < 0 or all(self._add_difference(left.operands[0], side) for side in {right, -right})
        operands, signs, constant = as_sum(left)
        others, other_signs, other_constant = as_sum(right)
        scope = self._scope(operands + others)
        signs, constant = (*signs, *[-sign for sign in other_signs]), constant - other_constant
        if scope is None or signs not in ((1, -1), (-1, 1)) or abs(constant) > LARGEST:
            return False
        self.differences.append((scope[0], scope[1], signs[0] * constant))
        return True

    def _name(self, term: Expression) -> int:
        """A further variable for a constant."""
        if not isinstance(term, int):
            raise Unsupported
        self.domains.append(Domain.between(term, term))
        return len(self.domains) - 1

    def _add_clause(self, condition: Expression) -> None:
        clause: Nogood = {}
        self._add_literals(condition, True, clause)
        if len(clause) == 1:
            ((x, breaking),) = clause.items()
            self.domains[x] = self.domains[x].difference(breaking)
        else:
            self.clauses.append(clause)

    def _add_literals(self, condition: Expression, wanted: bool, clause: Nogood) -> None:
        """Note the values under which the condition is not as wanted."""
        if isinstance(condition, int):
            raise Unsupported
        if isinstance(condition, Operation):
            operator, operands = condition.operator, condition.operands
            if operator == "not":
                return self._add_literals(operands[0], not wanted, clause)
            if operator == "->" and wanted:
                self._add_literals(operands[0], False, clause)
                return self._add_literals(operands[1], True, clause)
            if operator == ("or" if wanted else "and"):
                for operand in operands:
                    self._add_literals(operand, wanted, clause)
                return None
        variable, satisfying, others = self._split(condition)
        x, breaking = self.position[variable], others if wanted else satisfying
        clause[x] = clause[x].intersection(breaking) if x in clause else breaking
        return None

    def _split(self, condition: Variable | Operation) -> tuple[Variable, Domain, Domain]:
        """The one variable of a condition, its values that satisfy it, and the others."""
        if isinstance(condition, Variable):
            return self._compare(condition, "==", 1)
        first, last = condition.operands[0], condition.operands[-1]
        if isinstance(first, Variable):
            if isinstance(last, int) and condition.operator in ("==", "!=", "<", "<=", ">", ">="):
                return self._compare(first, condition.operator, last)
            if isinstance(condition, Member):
                inside, outside = first.domain.intersection(condition.values), first.domain.difference(condition.values)
                return (first, inside, outside) if condition.allowed else (first, outside, inside)
        scope = variables_of([condition])
        evaluations = self._evaluations + scope[0].domain.size * condition.size
        if len(scope) > 1 or evaluations > MOST_EVALUATIONS:
            raise Unsupported
        self._evaluations = evaluations
        holds, domain = make_chunk(condition, scope), scope[0].domain
        satisfying = Domain.of(value for value in domain if holds((value,)))
        return scope[0], satisfying, domain.difference(satisfying)

    def _compare(self, variable: Variable, operator: str, bound: int) -> tuple[Variable, Domain, Domain]:
        domain = variable.domain
        split = self._splits.get((domain, operator, bound))
        if split is None:
            below, equal, above = (domain.low, bound - 1), (bound, bound), (bound + 1, domain.high)
            sides = {"<": [below], "=": [equal], ">": [above]}
            chosen = Domain(side for mark in operator.replace("!=", "<>") for side in sides[mark])
            split = self._splits[domain, operator, bound] = domain.intersection(chosen), domain.difference(chosen)
        return variable, *split

    def _require_modest(self) -> None:
        domains = self.domains
        distinct = dict(zip(map(id, domains), domains, strict=True)).values()
        if not all(domain.size and domain.low >= -LARGEST and domain.high <= LARGEST for domain in distinct):
            raise Unsupported
        narrow = {id(domain) for domain in distinct if domain.size <= WIDE or len(domain.intervals) > 1}
        listed = self.tabled.union([x for x, domain in enumerate(domains) if id(domain) in narrow] if narrow else ())
        self.listed = sorted(listed)
        cells = sum(domains[x].size for x in self.listed)
        cells += sum(domains[x].high - domains[x].low for x in self.tabled)
        cells += sum(group.high - group.low for group in self.groups)
        cells += sum(breaking.size for clause in self.clauses for breaking in clause.values())
        for scope, rows, allowed in self.tables:
            cells += 4 * len(scope) * (prod(domains[x].size for x in scope) if allowed else len(rows))
        items = len(domains) + len(self.differences) + len(self.clauses)
        if cells > BASE_CELLS + CELLS_PER_ITEM * items:
            raise Unsupported
