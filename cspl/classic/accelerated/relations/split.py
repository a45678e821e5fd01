"""Turns a constraint into the relations that filter it."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from cspl.classic.accelerated.relations.automaton import as_automaton
from cspl.classic.accelerated.relations.chunk import ALWAYS_EXACT, ChunkRelation
from cspl.classic.accelerated.relations.circuit import as_circuit
from cspl.classic.accelerated.relations.difference import Difference, LargeDifference, Side, as_side
from cspl.classic.accelerated.relations.disjunction import Disjunction
from cspl.classic.accelerated.relations.exact import Exact
from cspl.classic.accelerated.relations.gaps import as_gaps
from cspl.classic.accelerated.relations.linear import as_linear
from cspl.classic.accelerated.relations.separable import as_separable
from cspl.classic.accelerated.relations.table import as_table
from cspl.classic.accelerated.relations.wide import WIDE
from cspl.classic.consistency.relation import Relation, part_of
from cspl.errors import Error
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Global, Operation, Variable, is_total
from cspl.network.network import Constraint

SMALL = 1000  # a constraint with no more combinations of values than this gets plain REVISE*
SMALL_PAIR = 256  # the same for the pairs of an alldiff, which are many
MOST_PAIRS = 2_000_000
# The globals whose decomposition needs no helper variables, and filters more than bounds on the whole would.
DECOMPOSED = frozenset(["alldiff_rows", "inverse", "no_overlap_2d"])
MOST_DECOMPOSED = 1000  # operands, since a decomposition grows with their square
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def relations_of(constraint: Constraint, exact: bool = False) -> Iterator[Relation]:
    """Relations that all hold exactly when the constraint does. With `exact`, they filter just as REVISE* does."""
    expression = constraint.expression
    if not isinstance(expression, Operation):
        yield Relation(constraint) if _is_small(constraint) else ChunkRelation(constraint)
    elif expression.operator == "alldiff" and len(expression.operands) > 1:
        yield from _pairs(constraint, expression.operands, exact)
    elif sides := _sides(expression):
        yield _difference_class(*sides, SMALL)(constraint, *sides, whole=True)
    elif _is_small(constraint):
        yield Relation(constraint)
    elif gaps := as_gaps(constraint):
        yield gaps
    elif exact:
        yield Exact(as_automaton(constraint) or _by_form(constraint))
    elif shortcut := as_automaton(constraint):
        yield shortcut
    elif _combinations_exceed(constraint, ALWAYS_EXACT) and (circuit := as_circuit(constraint)):
        yield circuit
    elif _combinations_exceed(constraint, ALWAYS_EXACT) and (parts := _conjuncts(expression)):
        for part in parts:
            yield from relations_of(part_of(constraint, part))
    elif expression.operator == "or" and _combinations_exceed(constraint, ALWAYS_EXACT):
        yield Disjunction(constraint, [_one_relation(part_of(constraint, part)) for part in expression.operands])
    else:
        yield _by_form(constraint)


def _by_form(constraint: Constraint) -> Relation:
    return as_linear(constraint) or as_separable(constraint) or as_table(constraint) or ChunkRelation(constraint)


def edge_relation(edge: Constraint) -> Relation:
    """An edge of a coloring. REVISE* finds a color's support in two tries, so it is small with up to `SMALL` colors."""
    first, second = edge.scope
    return (Difference if first.domain.size <= SMALL else LargeDifference)(edge, (first, 0), (second, 0), whole=True)


def _one_relation(constraint: Constraint) -> Relation:
    relations = list(islice(relations_of(constraint), 2))
    return relations[0] if len(relations) == 1 and relations[0].scope else ChunkRelation(constraint)


def _pairs(alldiff: Constraint, operands: Sequence[Expression], exact: bool) -> Iterator[Relation]:
    if (pairs := len(operands) * (len(operands) - 1) // 2) > MOST_PAIRS:
        raise Error(
            f"this alldiff would be split into {pairs:,} pairs, and the textbook algorithms take {MOST_PAIRS:,}",
            alldiff.span,
            hint="`cspl solve` without --search keeps it whole",
        )
    for (first, left), (second, right) in combinations([(operand, as_side(operand)) for operand in operands], 2):
        if left and right and left[0] is not right[0]:
            yield _difference_class(left, right, SMALL_PAIR)(alldiff, left, right, whole=False)
        else:
            yield from relations_of(part_of(alldiff, build.apply("!=", first, second)), exact)


def _sides(comparison: Operation) -> tuple[Side, Side] | None:
    """The two sides of `x + a != y + b`, if it is that."""
    if comparison.operator != "!=":
        return None
    left, right = map(as_side, comparison.operands)
    return (left, right) if left and right and left[0] is not right[0] else None


def _difference_class(left: Side, right: Side, small: int) -> type[Difference]:
    return Difference if left[0].domain.size * right[0].domain.size <= small else LargeDifference


def _conjuncts(condition: Operation) -> Sequence[Expression]:
    """The parts of an `and`, of a global, or of a bound on each operand of a `max` or `min`. Otherwise nothing."""
    if isinstance(condition, Global) and condition.operator in DECOMPOSED:
        if len(condition.operands) > MOST_DECOMPOSED or not all(map(is_total, condition.operands)):
            return ()
        return decompose(condition, _no_helper, asserted=True).conditions
    if condition.operator == "and":
        return condition.operands
    if condition.operator in _MIRRORED:
        left, right = condition.operands
        for extreme, operator, bound in (left, condition.operator, right), (right, _MIRRORED[condition.operator], left):
            if isinstance(extreme, Operation) and extreme.operator == ("max" if "<" in operator else "min"):
                return [build.apply(operator, operand, bound) for operand in extreme.operands]
    return ()


def _no_helper(domain: Domain) -> Variable:
    raise AssertionError("a search state has only the variables of the network")


def _is_small(constraint: Constraint) -> bool:
    return len(constraint.scope) <= WIDE and not _combinations_exceed(constraint, SMALL)


def _combinations_exceed(constraint: Constraint, limit: int) -> bool:
    combinations = 1
    for variable in constraint.scope:
        combinations *= variable.domain.size
        if combinations > limit:
            return True
    return False
