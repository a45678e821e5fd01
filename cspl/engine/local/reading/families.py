"""Rolls up the rules `next[i] == j -> ...` of all j into one rule that is indexed by `next[i]`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Sequence

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import CONNECTIVES, Expression, Global, Operation, Variable
from cspl.structure.reader import Clause, Literal
from cspl.structure.terms import as_sum

LARGEST_RULE = 60  # nodes


def rolled_up(clauses: Iterable[Clause], indexes: Container[Variable]) -> list[Clause]:
    """Clauses that mean the same. A move then has one rule to look at for each index, not one for each value."""
    result: list[Clause] = []
    families: dict[Hashable, tuple[Variable, dict[int, Clause]]] = {}
    seen: Counter[Hashable] = Counter()
    for clause in clauses:
        cases = [(place, case) for place, literal in enumerate(clause) if (case := _case(literal, indexes))]
        if (
            not cases
            or len(clause) == 1
            or any(isinstance(each, int) or each.size > LARGEST_RULE for each, _ in clause)
        ):
            result.append(clause)
            continue
        place, (index, value) = cases[0]
        body = clause[:place] + clause[place + 1 :]
        shape = index, tuple([(_shape(condition), truth) for condition, truth in body])
        seen[shape, value] += 1  # a second rule of one shape belongs to a second family
        families.setdefault((shape, seen[shape, value]), (index, {}))[1][value] = body
    for index, bodies in families.values():
        keys = tuple(bodies)
        literals = [
            (_zipped(index, keys, [condition for condition, _ in column], True), column[0][1])
            for column in zip(*bodies.values(), strict=True)
        ]
        result.append(((build.member(index, Domain.of(keys)), False), *literals))
    return result


def _case(literal: Literal, indexes: Container[Variable]) -> tuple[Variable, int] | None:
    """The index and the value of a literal that says `index != value`."""
    condition, truth = literal
    if isinstance(condition, Operation) and condition.operator == ("!=" if truth else "=="):
        for index, value in (condition.operands, condition.operands[::-1]):
            if isinstance(index, Variable) and isinstance(value, int) and index in indexes:
                return index, value
    return None


def _shape(term: Expression) -> Hashable:
    """What is left without the variables and the added constants."""
    operands, coefficients, _ = as_sum(term)
    return coefficients, tuple([_outline(each) if isinstance(each, Operation) else None for each in operands])


def _outline(operation: Operation) -> Hashable:
    if isinstance(operation, Global):  # some of its constants must stay constants
        return operation
    return operation.operator, operation.details, tuple(map(_shape, operation.operands))


def _zipped(index: Variable, keys: tuple[int, ...], terms: Sequence[Expression], is_condition: bool) -> Expression:
    """One term that equals each of these, which have one shape, where the index has the matching key."""
    sums = [as_sum(term) for term in terms]
    parts: list[Expression] = []
    for column in zip(*[operands for operands, _, _ in sums], strict=True):
        operations = [each for each in column if isinstance(each, Operation)]
        if operations and len(set(column)) > 1:
            inner = zip(*[each.operands for each in operations], strict=True)
            connects = operations[0].operator in CONNECTIVES
            parts.append(build.with_operands(operations[0], [_zipped(index, keys, each, connects) for each in inner]))
        else:
            parts.append(_chosen(index, keys, column))
    constant = _chosen(index, keys, [constant for _, _, constant in sums])
    zipped = build.linear([*zip(sums[0][1], parts, strict=True), (1, constant)])
    return build.condition(zipped) if is_condition else zipped


def _chosen(index: Variable, keys: tuple[int, ...], items: Sequence[Expression]) -> Expression:
    return items[0] if len(set(items)) == 1 else build.element(index, keys, items)
