"""`==`, `!=`, `<`, `<=`, `>` and `>=`, and `count`, which is a sum of the first."""

from __future__ import annotations

from cspl.engine.flatten import boolean_rows, linear, tabulate
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.network.expression import Operation, Variable, are_total
from cspl.structure.terms import NEGATIONS


def post(lowering: Lowering, comparison: Operation, truth: bool) -> bool:
    operator = comparison.operator if truth else NEGATIONS[comparison.operator]
    builder, (left, right) = lowering.builder, comparison.operands
    if operator == "!=" and left in lowering.variables and right in lowering.variables:  # the bulk of a graph
        assert isinstance(left, Variable) and isinstance(right, Variable)
        x, y = lowering.variables[left], lowering.variables[right]
        if x != y and builder.give_holes(x) and builder.give_holes(y):
            builder.flat.differences.append((x, y, 0))
            return True
    if operator == "!=" and isinstance(left, Operation) and left.operator == "abs" and isinstance(right, int):
        for value in {right, -right} if right >= 0 else ():
            linear.post_nonzero(builder, lowering.number(left.operands[0]) - value)
    elif not tabulate.post(lowering, comparison, truth):
        form = lowering.number(left) - lowering.number(right)
        if operator == "==":
            linear.post_zero(builder, form)
        elif operator == "!=":
            linear.post_nonzero(builder, form)
        else:
            linear.post_at_most(builder, _excess(operator, form))
    return True


def post_as_clauses(lowering: Lowering, comparison: Operation, truth: bool, excuses: list[int]) -> bool:
    """If it is over a few Booleans: it has that truth, or one of the excuses holds."""
    if not are_total(comparison.operands):
        return False
    builder, (left, right) = lowering.builder, comparison.operands
    try:
        form = lowering.number(left) - lowering.number(right)
    except TooWide:
        return False
    if not form.terms or not boolean_rows.suits(builder, form):
        return False
    operator = comparison.operator if truth else NEGATIONS[comparison.operator]
    if operator == "!=":
        boolean_rows.post_nonzero(builder, form, excuses)
    else:
        for side in (form, -form) if operator == "==" else (_excess(operator, form),):
            boolean_rows.post_at_most(builder, side, excuses)
    return True


def literal(lowering: Lowering, comparison: Operation) -> int:
    left, right = comparison.operands
    if isinstance(right, int) and isinstance(left, Variable) and left in lowering.variables:
        return _of_variable(lowering.builder, lowering.variables[left], comparison.operator, right)
    form = lowering.number(left) - (right if isinstance(right, int) else lowering.number(right))
    if comparison.operator in ("==", "!="):
        return linear.zero(lowering.builder, form) ^ (comparison.operator == "!=")
    return linear.at_most(lowering.builder, _excess(comparison.operator, form))


def _of_variable(builder: Builder, x: int, operator: str, value: int) -> int:
    """Most comparisons are of this kind, which needs no form."""
    if operator in ("==", "!="):
        return builder.equal(x, value) ^ (operator == "!=")
    return builder.at_least(x, value + (operator in (">", "<="))) ^ (operator[0] == "<")


def count(lowering: Lowering, term: Operation) -> Form:
    builder = lowering.builder
    wanted, *items = term.operands
    value, parts = lowering.number(wanted), []
    for item in items:
        if not value.terms and isinstance(item, Variable) and item in lowering.variables:
            literal = builder.equal(lowering.variables[item], value.constant)
        else:
            literal = linear.zero(builder, lowering.number(item) - value)
        parts.append((1, builder.flag(literal)))
    return Form.total(parts)


def _excess(operator: str, difference: Form) -> Form:
    """What is at most 0 just where the difference compares so with 0."""
    return (difference if operator[0] == "<" else -difference) + (len(operator) == 1)
