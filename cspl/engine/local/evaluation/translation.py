"""Turns ground expressions into nodes: their values, and how far conditions are from holding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from typing import NoReturn

from cspl.budget import Budget
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.nodes import ENDLESS, LARGEST, Node, Nodes, Term, Unsuited, bounds
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import Domain
from cspl.network.expression import CONNECTIVES, Element, Expression, Global, Member, Operation, Sum, Table, Variable
from cspl.network.matrix import Lookup
from cspl.structure.normal.arithmetic import row_codes
from cspl.structure.terms import NEGATIONS

# The range of `left - right` in which a comparison holds, or for `!=` does not.
RANGES = {"==": (0, 0), "!=": (0, 0), "<": (-ENDLESS, -1), "<=": (-ENDLESS, 0), ">": (1, ENDLESS), ">=": (0, ENDLESS)}
MOST_LABELS = 256  # up to so many values, those of a variable are taken for labels, none nearer than another
MOST_PAIRS = 100_000  # of the operands of a global that is decomposed
MOST_STOPS = 2000  # of a circuit, which needs a table for each
HIGHEST_POWER = 64


class Translation:
    """Nodes have no undefined value. Where a term is undefined its node has any value, and `undefined` is not 0."""

    def __init__(self, nodes: Nodes, budget: Budget) -> None:
        self.nodes, self.budget = nodes, budget
        self.values: dict[Variable | Operation, Term] = {}  # the caller enters the variables
        self._undefined: dict[Operation, Term] = {}
        self._violations: dict[tuple[Operation, bool], Term] = {}

    def value(self, expression: Expression) -> Term:
        if isinstance(expression, int):
            return expression
        if expression not in self.values:
            assert isinstance(expression, Operation)
            self.budget.check()
            self.values[expression] = self._truth(expression) if expression.is_condition else self._number(expression)
        return self.values[expression]

    def violation(self, condition: Expression, truth: bool) -> Term:
        """0 where the condition has that truth, and otherwise more, the further it is from that."""
        if not isinstance(condition, Operation):
            value = self.value(condition)
            return self.nodes.negation(value) if truth else value
        if condition.depth == 1 and condition.operator in ("==", "!="):  # the commonest literal, `x == v`
            left, right = condition.operands
            if isinstance(right, int) and _is_label(term := self.value(left)):
                equal = self.nodes.equals(term, right)
                return self.nodes.negation(equal) if truth == (condition.operator == "==") else equal
        if (condition, truth) not in self._violations:
            undefined = self._any_undefined(condition.operands)
            if undefined != 0:
                whole = self.nodes.total([undefined, self._violation(condition, True)])
                self._violations[condition, truth] = whole if truth else self.nodes.negation(whole)
            else:
                self._violations[condition, truth] = self._violation(condition, truth)
        return self._violations[condition, truth]

    def either(self, literals: Iterable[tuple[Expression, bool]]) -> Term:
        """The violation of a disjunction. One that is merely true or false must not hide the slope of the others."""
        parts = [self.violation(condition, truth) for condition, truth in literals]
        if len(parts) == 1 or 0 in parts:
            return 0 if 0 in parts else parts[0]
        flat = [part for part in parts if bounds(part)[1] == 1]
        graded = [part for part in parts if bounds(part)[1] > 1]
        all_fail = self.nodes.linear([(1, part) for part in flat], 0, operators.INSIDE, len(flat))
        return self.nodes.choice(all_fail, self.nodes.extreme(operators.MINIMUM, graded), 0) if graded else all_fail

    def undefined(self, term: Expression) -> Term:
        if not isinstance(term, Operation) or term.total:
            return 0
        if term not in self._undefined:
            nodes, operands = self.nodes, term.operands
            if isinstance(term, Lookup):
                parts = [self.undefined(term.as_element())]
            elif isinstance(term, Element):
                index = self.value(operands[0])
                chosen = self._element(term, [self.undefined(item) for item in operands[1:]])
                parts = [self.undefined(operands[0]), nodes.member(index, _domain(term.keys), False), chosen]
            elif term.operator == "if":
                parts = [nodes.choice(self.value(operands[0]), *map(self.undefined, operands[1:]))]
            else:
                parts = [self._any_undefined(operands)]
                if term.operator in ("//", "%", "**"):
                    least = -ENDLESS if term.operator == "**" else 0
                    parts.append(nodes.linear([(1, self.value(operands[1]))], 0, operators.INSIDE, least, least and -1))
            self._undefined[term] = nodes.clamp(nodes.total(parts), 0, 1)
        return self._undefined[term]

    def _any_undefined(self, terms: Sequence[Expression]) -> Term:
        partial = [self.undefined(term) for term in terms if isinstance(term, Operation) and not term.total]
        return self.nodes.total(partial) if partial else 0

    def _number(self, operation: Operation) -> Term:
        nodes, operator = self.nodes, operation.operator
        parts = [operand if isinstance(operand, int) else self.value(operand) for operand in operation.operands]
        if isinstance(operation, Sum):
            return nodes.linear(zip(operation.coefficients, parts, strict=True), operation.constant)
        if isinstance(operation, Element):
            return self._element(operation, parts[1:])
        if isinstance(operation, Lookup):
            return self.value(operation.as_element())
        if operator in ("min", "max"):
            return nodes.extreme(operators.MAXIMUM if operator == "max" else operators.MINIMUM, parts)
        if operator == "*":
            return reduce(nodes.product, parts)
        if operator == "abs":
            return nodes.linear([(1, parts[0])], 0, operators.DISTANCE, 0, 0)
        if operator == "if":
            return nodes.choice(*parts)
        if operator == "count":
            return nodes.total([self._compared("==", item, parts[0]) for item in parts[1:]])
        if operator == "**":
            return self._power(*parts)
        if operator in ("//", "%"):
            return self.division(operators.QUOTIENT if operator == "//" else operators.REMAINDER, *parts)
        raise Unsuited

    def division(self, kind: int, dividend: Term, divisor: Term) -> Term:
        if (kind, divisor) == (operators.QUOTIENT, 1):
            return dividend
        (low, high), (least, most) = bounds(dividend), bounds(divisor)
        if kind == operators.REMAINDER:
            low, high = min(0, least + 1), max(0, most - 1)
        elif least > 0:
            low, high = min(low // least, low // most), max(high // least, high // most)
        else:
            low, high = min(low, -high), max(-low, high)
        return self.nodes.other(kind, (dividend, divisor), low, high)

    def _power(self, base: Term, exponent: Term) -> Term:
        highest = bounds(exponent)[1]
        if highest > HIGHEST_POWER:
            raise Unsuited
        powers: list[Term] = [1]
        for _ in range(highest):
            powers.append(self.nodes.product(powers[-1], base))
        return self.nodes.element(exponent, 0, powers)

    def _element(self, element: Element, items: Sequence[Term]) -> Term:
        index, keys = self.value(element.operands[0]), element.keys
        if isinstance(keys, range) and keys.step == 1:
            return self.nodes.element(index, keys.start, items)
        if max(keys) - min(keys) > 1000 + 4 * len(keys):
            places = [(place, self.nodes.equals(index, key)) for place, key in enumerate(keys)]
            return self.nodes.element(self.nodes.linear(places), 0, items)
        by_key = dict(zip(keys, items, strict=True))
        return self.nodes.element(
            index, min(keys), [by_key.get(key, items[0]) for key in range(min(keys), max(keys) + 1)]
        )

    def _truth(self, condition: Operation) -> Term:
        nodes, operator = self.nodes, condition.operator
        if operator in CONNECTIVES:
            parts = [self.value(operand) for operand in condition.operands]
            if operator in ("->", "<->"):
                return self._compared("<=" if operator == "->" else "==", *parts)
            least, most = {"not": (0, 0), "or": (1, ENDLESS), "and": (len(parts), ENDLESS)}[operator]
            return nodes.linear([(1, part) for part in parts], 0, operators.INSIDE, least, most)
        if isinstance(condition, Global) or self._any_undefined(condition.operands) != 0:
            return nodes.negation(self.violation(condition, True))
        return self._plain_truth(condition)

    def _plain_truth(self, condition: Operation) -> Term:
        """Of a comparison, a membership or a table whose operands are defined."""
        parts = [self.value(operand) for operand in condition.operands]
        if isinstance(condition, Member):
            return self.nodes.member(parts[0], condition.values, condition.allowed)
        if not isinstance(condition, Table):
            return self._compared(condition.operator, *parts)
        ranges, scales = [range(low, high + 1) for low, high in map(bounds, parts)], [1]
        for values in ranges:
            scales.append(scales[-1] * (values.stop - values.start))
        if scales.pop() > LARGEST:
            raise Unsuited
        codes = Domain.of(
            sum([scale * entry for scale, entry in zip(scales, row, strict=True)])
            for row in condition.rows
            if all(map(range.__contains__, ranges, row))
        )
        return self.nodes.member(self.nodes.linear(zip(scales, parts, strict=True)), codes, condition.allowed)

    def _compared(self, operator: str, left: Term, right: Term) -> Term:
        if operator in ("==", "!=") and (isinstance(left, int) or isinstance(right, int)):
            term, value = (left, right) if isinstance(right, int) else (right, left)
            assert isinstance(value, int)
            equal = self.nodes.equals(term, value)
            return equal if operator == "==" else self.nodes.negation(equal)
        kind = operators.OUTSIDE if operator == "!=" else operators.INSIDE
        return self.nodes.linear([(1, left), (-1, right)], 0, kind, *RANGES[operator])

    def _violation(self, condition: Operation, truth: bool) -> Term:
        """Where its operands are defined."""
        nodes, operator, operands = self.nodes, condition.operator, condition.operands
        if operator == "not":
            return self.violation(operands[0], not truth)
        if operator in ("and", "or", "->"):
            literals = [(each, truth != (operator == "->" and place == 0)) for place, each in enumerate(operands)]
            is_conjunction = truth == (operator == "and")
            return (
                nodes.total([self.violation(*each) for each in literals]) if is_conjunction else self.either(literals)
            )
        if isinstance(condition, Global):
            return self._global(condition) if truth else nodes.negation(self._global(condition))
        parts = [self.value(operand) for operand in operands]
        if operator in RANGES or operator == "<->":
            operator = "==" if operator == "<->" else operator
            operator = operator if truth else NEGATIONS[operator]
            if operator == "!=" or (operator == "==" and all(map(_is_label, parts))):
                return self._compared(NEGATIONS[operator], *parts)
            return nodes.linear([(1, parts[0]), (-1, parts[1])], 0, operators.DISTANCE, *RANGES[operator])
        if isinstance(condition, Member) and truth == condition.allowed and not _is_label(parts[0]):
            return nodes.gap(parts[0], condition.values)
        return nodes.negation(self._plain_truth(condition)) if truth else self._plain_truth(condition)

    def _global(self, call: Global) -> Term:
        nodes = self.nodes
        if call.operator == "alldiff":
            return self._repeats([self.value(operand) for operand in call.operands])
        if call.operator == "alldiff_rows" and (codes := row_codes(call)) is not None:
            return self._repeats([self.value(code) for code in codes])
        if call.operator in ("circuit", "subcircuit"):
            successors, indexes = call.arguments
            keys = tuple([index for index in indexes if isinstance(index, int)])
            if len(keys) > MOST_STOPS:
                raise Unsuited
            places = [build.element(each, keys, range(len(keys))) for each in successors if not isinstance(each, int)]
            places_of = iter(places)
            terms = [
                (keys.index(each) if each in keys else -1) if isinstance(each, int) else self.value(next(places_of))
                for each in successors
            ]
            if -1 in terms:
                return 1
            strays = nodes.other(operators.STRAYS, terms, 0, len(keys), least=int(call.operator == "subcircuit"))
            return nodes.total([strays, self._repeats(terms), self._any_undefined(places)])
        if max(call.lengths) ** 2 > 2 * MOST_PAIRS:
            raise Unsuited
        return nodes.total([self.violation(each, True) for each in decompose(call, _no_variable).conditions])

    def _repeats(self, parts: Sequence[Term]) -> Term:
        if len(parts) < 2:
            return 0
        low, high = min(bounds(part)[0] for part in parts), max(bounds(part)[1] for part in parts)
        if high - low < 1000 * len(parts):
            return self.nodes.other(operators.REPEATS, parts, 0, len(parts) - 1, low, high)
        if len(parts) ** 2 > 2 * MOST_PAIRS:
            raise Unsuited
        return self.nodes.total([self._compared("==", *pair) for pair in combinations(parts, 2)])


def _is_label(term: Term) -> bool:
    return not isinstance(term, Node) or (term.kind == operators.VARIABLE and term.high - term.low < MOST_LABELS)


def _domain(keys: range | tuple[int, ...]) -> Domain:
    return Domain.between(keys.start, keys.stop - 1) if isinstance(keys, range) and keys.step == 1 else Domain.of(keys)


def _no_variable(domain: Domain) -> NoReturn:
    raise Unsuited
