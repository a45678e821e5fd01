"""Turns a constraint into the relations that filter it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from cspl.classic.relations.chunk import ALWAYS_EXACT, ChunkRelation
from cspl.classic.relations.difference import Difference, as_side, part_of
from cspl.classic.relations.gaps import as_gaps
from cspl.classic.relations.linear import as_linear
from cspl.classic.relations.relation import Relation
from cspl.classic.relations.separable import as_separable
from cspl.classic.relations.table import as_table
from cspl.errors import Error
from cspl.network import build
from cspl.network.expression import Expression, Operation
from cspl.network.network import Constraint

SMALL = 100  # a constraint with no more combinations of values than this needs no shortcut
MOST_PAIRS = 2_000_000
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def relations_of(constraint: Constraint) -> Iterator[Relation]:
    """Relations that all hold exactly when the constraint does."""
    expression = constraint.expression
    if not isinstance(expression, Operation):
        yield ChunkRelation(constraint)
    elif expression.operator == "alldiff" and len(expression.operands) > 1:
        yield from _pairs(constraint, expression.operands)
    elif expression.operator == "!=" and (difference := _difference(constraint, expression)):
        yield difference
    elif _combinations_exceed(constraint, SMALL) and (gaps := as_gaps(constraint)):
        yield gaps
    elif _combinations_exceed(constraint, ALWAYS_EXACT) and (parts := _conjuncts(expression)):
        for part in parts:
            yield from relations_of(part_of(constraint, part))
    elif _combinations_exceed(constraint, SMALL):
        yield as_linear(constraint) or as_separable(constraint) or as_table(constraint) or ChunkRelation(constraint)
    else:
        yield ChunkRelation(constraint)


def _pairs(alldiff: Constraint, operands: Sequence[Expression]) -> Iterator[Relation]:
    if (pairs := len(operands) * (len(operands) - 1) // 2) > MOST_PAIRS:
        raise Error(
            f"this alldiff would be split into {pairs:,} pairs, and the textbook algorithms take {MOST_PAIRS:,}",
            alldiff.span,
            hint="`cspl solve` without --search keeps it whole",
        )
    for (first, left), (second, right) in combinations([(operand, as_side(operand)) for operand in operands], 2):
        if left and right and left[0] is not right[0]:
            yield Difference(alldiff, left, right, whole=False)
        else:
            yield from relations_of(part_of(alldiff, build.apply("!=", first, second)))


def _difference(constraint: Constraint, comparison: Operation) -> Difference | None:
    left, right = map(as_side, comparison.operands)
    return Difference(constraint, left, right, whole=True) if left and right and left[0] is not right[0] else None


def _conjuncts(condition: Operation) -> Sequence[Expression]:
    """The parts of an `and`, or of a bound on a `max` or `min` that holds for each operand. Otherwise nothing."""
    if condition.operator == "and":
        return condition.operands
    if condition.operator in _MIRRORED:
        left, right = condition.operands
        for extreme, operator, bound in (left, condition.operator, right), (right, _MIRRORED[condition.operator], left):
            if isinstance(extreme, Operation) and extreme.operator == ("max" if "<" in operator else "min"):
                return [build.apply(operator, operand, bound) for operand in extreme.operands]
    return ()


def _combinations_exceed(constraint: Constraint, limit: int) -> bool:
    combinations = 1
    for variable in constraint.scope:
        combinations *= variable.domain.size
        if combinations > limit:
            return True
    return False
