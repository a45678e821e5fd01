"""The `domain` annotation, which MiniZinc puts on the equation behind each index into an array of two axes."""

from __future__ import annotations

from functools import lru_cache

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Sum, Variable

MAX_ROWS = 2_500


def as_table(condition: Expression) -> Expression:
    """A small linear equation of three variables as the table of its solutions, which filters values and not bounds.

    Any other condition is returned as it is.
    """
    if not isinstance(condition, Operation) or condition.operator != "==":
        return condition
    left, total = condition.operands
    if not isinstance(left, Sum) or not isinstance(total, int) or len(left.operands) != 3:
        return condition
    pairs = zip(left.coefficients, left.operands, strict=True)
    terms = [(factor, term) for factor, term in pairs if factor and isinstance(term, Variable)]
    terms.sort(key=lambda pair: pair[1].domain.size)
    if len({term for _, term in terms}) != 3 or terms[0][1].domain.size * terms[1][1].domain.size > MAX_ROWS:
        return condition
    rows = _solutions(tuple((factor, term.domain) for factor, term in terms), total - left.constant)
    return build.table([term for _, term in terms], rows)


@lru_cache(maxsize=256)
def _solutions(terms: tuple[tuple[int, Domain], ...], total: int) -> frozenset[tuple[int, ...]]:
    (a, xs), (b, ys), (c, zs) = terms
    candidates = ((x, y, *divmod(total - a * x - b * y, c)) for x in xs for y in ys)
    return frozenset((x, y, z) for x, y, z, rest in candidates if not rest and z in zs)
