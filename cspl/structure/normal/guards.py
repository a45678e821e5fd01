"""A big-M row says that a difference is bounded unless a flag switches it off. This pass says so with `or`."""

from __future__ import annotations

from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, are_total, bounds
from cspl.structure.normal.negations import pushed_down
from cspl.structure.terms import as_sum

MOST_TERMS = 8


def guarded(row: Expression) -> Expression:
    """`a + 3 <= b + 1000 * (1 - y)` becomes `not y or a + 3 <= b`.

    An M that falls a little short, as the horizon often does, leaves a loose row beside that: `a + 3 <= b + 1000`.
    """
    if not isinstance(row, Operation) or row.operator not in ("<", "<=", ">", ">=") or row.depth == 1:
        return row
    if not 3 <= sum(len(as_sum(side)[0]) for side in row.operands) <= MOST_TERMS or not are_total(row.operands):
        return row
    sign = 1 if ">" in row.operator else -1
    slack = build.linear(zip((sign, -sign), row.operands, strict=True), -(len(row.operator) == 1))  # at least 0
    assert isinstance(slack, Sum)
    terms = list(zip(slack.coefficients, slack.operands, strict=True))
    wide = [(factor, term) for factor, term in terms if bounds(term)[1] - bounds(term)[0] > 1]
    if {factor > 0 for factor, _ in wide} != {True, False}:
        return row
    reach = max(abs(factor) * (bounds(term)[1] - bounds(term)[0]) for factor, term in wide)
    flags = [(factor, term) for factor, term in terms if bounds(term) == (0, 1) and 2 * abs(factor) > reach]
    tight = build.linear(
        [each for each in terms if each not in flags], slack.constant + sum(min(f, 0) for f, _ in flags)
    )
    least, shortfall = min((abs(factor) for factor, _ in flags), default=0), -bounds(tight)[0]
    if not flags or (least < shortfall and (len(flags) > 1 or 4 * least < 3 * shortfall)):
        return row
    ways_out = [pushed_down(build.condition(flag), factor > 0) for factor, flag in flags]
    clause = build.apply("or", *ways_out, _at_least_zero(tight))
    return (
        clause if least >= shortfall else build.apply("and", clause, _at_least_zero(build.linear([(1, tight)], least)))
    )


def _at_least_zero(total: Expression) -> Expression:
    operands, factors, constant = as_sum(total)
    terms = list(zip(factors, operands, strict=True))
    lesser = build.linear([(-factor, term) for factor, term in terms if factor < 0], -constant)
    return build.apply("<=", lesser, build.linear([(factor, term) for factor, term in terms if factor > 0]))
