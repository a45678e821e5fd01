"""Rules that take common factors, signs and offsets out of one operation. Each returns it, or an equal term."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import gcd, prod

from cspl.network import build
from cspl.network.evaluator import Undefined
from cspl.network.expression import COMPARISONS, Element, Expression, Global, Operation, Sum, are_total, bounds
from cspl.network.globals.alldiff_rows import rows_of
from cspl.network.intervals import TooLarge
from cspl.structure.terms import MIRRORED, as_sum

Rule = Callable[[Operation], Expression]
FEW_ROWS = 64  # up to so many rows are told apart pair by pair, which filters more than their codes do
MOST_CODES = 2**40


class Rewriter:
    """Applies to each operation the rule for its operator, from the leaves up. A shared term stays shared."""

    def __init__(self, rules: Mapping[str, Rule]) -> None:
        self.rules = rules
        self._known: dict[Operation, Expression] = {}

    def __call__(self, expression: Expression) -> Expression:
        if not isinstance(expression, Operation):
            return expression
        try:
            return self._rewritten(expression)
        except (Undefined, TooLarge):  # a part has become a constant without a value
            return expression

    def _rewritten(self, operation: Operation) -> Expression:
        if operation.depth == 1:  # it has no sum to work on
            return self._by_rule(operation) if isinstance(operation, Global) else operation
        if (result := self._known.get(operation)) is None:
            result = operation
            if operation.depth > 2:
                operands = [
                    self._rewritten(each) if isinstance(each, Operation) else each for each in operation.operands
                ]
                if tuple(operands) != operation.operands:
                    result = build.with_operands(operation, operands)
            result = self._known[operation] = self._by_rule(result) if isinstance(result, Operation) else result
        return result

    def _by_rule(self, operation: Operation) -> Expression:
        rule = self.rules.get(operation.operator)
        return rule(operation) if rule else operation


def lowest_terms(comparison: Operation) -> Expression:
    """`2 * x + 4 * y < 7` becomes `x + 2 * y <= 3`, `1 - x == 3` becomes `x == -2`, and `x - y != 0` `x != y`."""
    left, right = comparison.operands
    if not isinstance(left, Sum) and not isinstance(right, Sum):
        return comparison
    (terms, factors, constant), (others, other_factors, other_constant) = as_sum(left), as_sum(right)
    operator, bound, divisor = comparison.operator, other_constant - constant, gcd(*factors, *other_factors)
    count = len(terms) + len(others)
    is_pair = count == 2 and bound == 0 and operator in ("==", "!=") and sum(factors) == sum(other_factors)
    if divisor == 0 or (divisor == 1 and count > 1 and not is_pair) or not are_total(comparison.operands):
        return comparison
    if operator in ("==", "!="):
        if bound % divisor:
            return int(operator == "!=")
        bound //= divisor
    elif "<" in operator:
        operator, bound = "<=", (bound - (operator == "<")) // divisor
    else:
        operator, bound = ">=", -((-bound - (operator == ">")) // divisor)
    if is_pair:
        return build.apply(operator, *terms, *others)
    one = build.linear(zip([factor // divisor for factor in factors], terms, strict=True))
    other = build.linear(zip([factor // divisor for factor in other_factors], others, strict=True), bound)
    if count > 1:
        return build.apply(operator, one, other)
    is_negated = sum(factors) < sum(other_factors)
    return build.apply(MIRRORED[operator] if is_negated else operator, *terms, *others, -bound if is_negated else bound)


def common_factor(terms: Iterable[Expression]) -> int:
    """The greatest number that divides all their coefficients and constants; 1 if those are all 0."""
    divisor = 0
    for term in terms:
        _, factors, constant = as_sum(term)
        if (divisor := gcd(divisor, constant, *factors)) == 1:
            break
    return divisor or 1


def divided(term: Expression, divisor: int) -> Expression:
    if divisor == 1:
        return term
    operands, factors, constant = as_sum(term)
    return build.linear(zip([factor // divisor for factor in factors], operands, strict=True), constant // divisor)


def scale_of_extreme(extreme: Operation) -> Expression:
    """`max(60 * a, 60 * b)` becomes `60 * max(a, b)`, and `min(-a, -b)` becomes `-max(a, b)`."""
    operator, scale = extreme.operator, common_factor(extreme.operands)
    if operator != "abs" and all(isinstance(each, Sum) and max(each.coefficients) < 0 for each in extreme.operands):
        operator, scale = "min" if operator == "max" else "max", -scale
    if scale == 1:
        return extreme
    return build.linear([(scale, build.apply(operator, *[divided(each, scale) for each in extreme.operands]))])


def scale_of_resource(call: Operation) -> Expression:
    """Times, amounts and each axis of rectangles are measured in their largest unit."""
    assert isinstance(call, Global)
    arguments: list[Sequence[Expression]] = [*call.arguments]
    units = {"no_overlap": [(0, 1)], "cumulative": [(0, 1), (2, 3)], "no_overlap_2d": [(0, 2), (1, 3)]}
    for one, other in units[call.operator]:
        if (scale := common_factor([*arguments[one], *arguments[other]])) > 1:
            for place in one, other:
                arguments[place] = [divided(term, scale) for term in arguments[place]]
    return call if arguments == call.arguments else build.global_constraint(call.operator, *arguments)


def _unshifted(terms: Sequence[Expression]) -> tuple[Sequence[Expression], int, int]:
    """Other terms, a factor and an offset, if each of these is the same `factor × other + offset`."""
    first = terms[0] if terms else 0
    if isinstance(first, Sum) and len(first.operands) == 1 and first.coefficients[0]:
        alike = [term.operands[0] for term in terms if isinstance(term, Sum) and term.details == first.details]
        if len(alike) == len(terms):
            return alike, first.coefficients[0], first.constant
    return terms, 1, 0


def offset_of_alldiff(call: Operation) -> Expression:
    terms, factor, offset = _unshifted(call.operands)
    return call if (factor, offset) == (1, 0) else build.global_constraint("alldiff", terms)


def offset_of_circuit(call: Operation) -> Expression:
    """Successors that are all `next[i] - 1` become `next[i]`, over indexes that are one higher."""
    assert isinstance(call, Global)
    successors, factor, offset = _unshifted(call.arguments[0])
    if factor != 1 or offset == 0:
        return call
    indexes = [build.linear([(1, index)], -offset) for index in call.arguments[1]]
    return build.global_constraint(call.operator, successors, indexes)


def offset_of_index(element: Operation) -> Expression:
    """`table[x - 1]` becomes a lookup by `x`."""
    assert isinstance(element, Element)
    (index,), factor, offset = _unshifted(element.operands[:1])
    if factor != 1 or offset == 0:
        return element
    keys = element.keys
    if isinstance(keys, range):
        return build.element(index, range(keys.start - offset, keys.stop - offset, keys.step), element.operands[1:])
    return build.element(index, tuple([key - offset for key in keys]), element.operands[1:])


def row_codes(call: Global) -> list[Expression] | None:
    """For `alldiff_rows`, a number for each row that tells it from any other, if such numbers are modest."""
    values, (width,) = call.arguments
    assert isinstance(width, int)
    ends = [[end for value in values[column::width] for end in bounds(value)] for column in range(width)]
    sizes = [max(column, default=0) - min(column, default=0) + 1 for column in ends]
    if prod(sizes) > MOST_CODES:
        return None
    weights = [prod(sizes[column + 1 :]) for column in range(width)]
    return [build.linear(zip(weights, row, strict=True)) for row in rows_of(values, width)]


def rows_as_codes(call: Operation) -> Expression:
    assert isinstance(call, Global)
    width = bounds(call.operands[-1])[0]
    codes = row_codes(call) if call.lengths[0] > FEW_ROWS * width else None
    return call if codes is None else build.global_constraint("alldiff", codes)


DIVISORS: dict[str, Rule] = dict.fromkeys(COMPARISONS, lowest_terms)
SCALES: dict[str, Rule] = {
    **dict.fromkeys(["min", "max", "abs"], scale_of_extreme),
    **dict.fromkeys(["no_overlap", "cumulative", "no_overlap_2d"], scale_of_resource),
}
OFFSETS: dict[str, Rule] = {
    "alldiff": offset_of_alldiff,
    "circuit": offset_of_circuit,
    "subcircuit": offset_of_circuit,
    "element": offset_of_index,
}
ROWS: dict[str, Rule] = {"alldiff_rows": rows_as_codes}
