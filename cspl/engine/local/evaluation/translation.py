"""Turns ground expressions into nodes: their values, and how far conditions are from holding."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate, combinations
from operator import mul
from typing import NoReturn

from cspl.budget import Budget
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.nodes import ENDLESS, LARGEST, WIDEST_TABLE, Node, Nodes, Term, Unsupported, bounds
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import Domain
from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import (
    CONNECTIVES,
    Element,
    Expression,
    Global,
    Member,
    Operation,
    Sum,
    Table,
    Variable,
    are_total,
    variables_of,
)
from cspl.network.matrix import Lookup, Matrix
from cspl.structure.normal.arithmetic import row_codes
from cspl.structure.terms import NEGATIONS, as_test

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
        self._matrices: dict[tuple[Matrix, int, int, int, int], tuple[int, ...]] = {}

    def value(self, expression: Expression) -> Term:
        if isinstance(expression, int):
            return expression
        term = self.values.get(expression)
        if term is None:
            assert isinstance(expression, Operation)
            term = self.values[expression] = self._translated(expression)
        return term

    def _translated(self, operation: Operation) -> Term:
        if (test := as_test(operation)) is not None:  # the commonest by far
            return self.nodes.equals(self.values[test[0]], test[1])
        self.budget.check()
        try:
            return self._truth(operation) if operation.is_condition else self._number(operation)
        except Unsupported:
            return self.evaluated(operation, operation.low, operation.high)

    def evaluated(self, term: Expression, low: int, high: int) -> Term:
        """A node that runs the term's chunk: slow, but any term has one. Its value is cut off at these bounds."""
        scope = variables_of([term])
        code = partial(_within, make_chunk(term, scope), low, high)
        return self.nodes.chunk(code, [self.values[variable] for variable in scope], low, high)

    def violation(self, condition: Expression, truth: bool) -> Term:
        """0 where the condition has that truth, and otherwise more, the further it is from that."""
        if not isinstance(condition, Operation):
            value = self.value(condition)
            return self.nodes.negation(value) if truth else value
        if condition.depth == 1 and condition.operator in ("==", "!="):
            test = as_test(condition, condition.operator)
            if test is not None and _is_label(term := self.values[test[0]]):
                equal = self.nodes.equals(term, test[1])
                return self.nodes.negation(equal) if truth == (condition.operator == "==") else equal
        if (condition, truth) not in self._violations:
            try:
                undefined = self._any_undefined(condition.operands)
                if undefined != 0:
                    whole = self.nodes.total([undefined, self._violation(condition, True)])
                    found = whole if truth else self.nodes.negation(whole)
                else:
                    found = self._violation(condition, truth)
            except Unsupported:
                found = self.evaluated(build.negation(condition) if truth else condition, 0, 1)
            self._violations[condition, truth] = found
        return self._violations[condition, truth]

    def either(self, literals: Sequence[tuple[Expression, bool]]) -> Term:
        """The violation of a disjunction. One that is merely true or false must not hide the slope of the others."""
        if len(literals) == 1:
            return self.violation(*literals[0])
        flat: list[tuple[int, Term]] = []  # each adds 1 where it holds, and else 0, once `negated` is added
        graded, negated = [], 0
        for condition, truth in literals:
            if truth and not isinstance(condition, Operation):
                flat.append((1, self.value(condition)))
            elif bounds(part := self.violation(condition, truth))[1] > 1:
                graded.append(part)
            else:
                flat.append((-1, part))
                negated += 1
        all_fail = self.nodes.linear(flat, negated, operators.INSIDE, -ENDLESS, 0)
        return self.nodes.choice(all_fail, self.nodes.extreme(operators.MINIMUM, graded), 0) if graded else all_fail

    def undefined(self, term: Expression) -> Term:
        if not isinstance(term, Operation) or term.total:
            return 0
        if term not in self._undefined:
            try:
                self._undefined[term] = self.nodes.clamp(self.nodes.total(self._faults(term)), 0, 1)
            except Unsupported:
                self._undefined[term] = self.evaluated(build.negation(build.apply("==", term, term)), 0, 1)
        return self._undefined[term]

    def _faults(self, term: Operation) -> list[Term]:
        """Each is not 0 where it leaves the term without a value."""
        nodes, operands = self.nodes, term.operands
        if isinstance(term, Element):
            chosen = self._element(term, [self.undefined(item) for item in operands[1:]])
            return [
                self.undefined(operands[0]),
                nodes.member(self.value(operands[0]), _domain(term.keys), False),
                chosen,
            ]
        if term.operator == "if":
            return [nodes.choice(self.value(operands[0]), *map(self.undefined, operands[1:]))]
        faults = [self._any_undefined(operands)]
        if isinstance(term, Lookup):
            for index, keys in zip(operands, (term.matrix.row_keys, term.matrix.column_keys), strict=True):
                faults.append(nodes.member(self.value(index), _domain(keys), False))
        elif term.operator in ("//", "%", "**"):
            least = -ENDLESS if term.operator == "**" else 0
            faults.append(nodes.linear([(1, self.value(operands[1]))], 0, operators.INSIDE, least, least and -1))
        elif term.operator not in ("sum", "*", "min", "max", "abs", "count"):
            raise Unsupported
        return faults

    def _any_undefined(self, terms: tuple[Expression, ...]) -> Term:
        return 0 if are_total(terms) else self.nodes.total([self.undefined(term) for term in terms])

    def _number(self, operation: Operation) -> Term:
        nodes, operator = self.nodes, operation.operator
        parts = [operand if isinstance(operand, int) else self.value(operand) for operand in operation.operands]
        if isinstance(operation, Sum):
            return nodes.linear(zip(operation.coefficients, parts, strict=True), operation.constant)
        if isinstance(operation, Element):
            return self._element(operation, parts[1:])
        if isinstance(operation, Lookup):
            return self._lookup(operation, *parts)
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
        raise Unsupported

    def _lookup(self, lookup: Lookup, row: Term, column: Term) -> Term:
        matrix, (top, bottom), (left, right) = lookup.matrix, bounds(row), bounds(column)
        if (bottom - top + 1) * (right - left + 1) > 4 * len(matrix.row_keys) * len(matrix.column_keys) + WIDEST_TABLE:
            return self.value(lookup.as_element())
        key = matrix, top, bottom, left, right
        if key not in self._matrices:
            rows = [matrix.rows[matrix.row_of.get(value, 0)] for value in range(top, bottom + 1)]
            columns = [matrix.column_of.get(value, 0) for value in range(left, right + 1)]
            self._matrices[key] = self.nodes.shared_table([entries[place] for entries in rows for place in columns])
        return self.nodes.pair(row, column, table=self._matrices[key])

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
            raise Unsupported
        factors: list[Term] = [1, *[base] * highest]
        powers = list(accumulate(factors, self.nodes.product))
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
        if condition.operator in RANGES:
            return self._compared(condition.operator, *parts)
        if not isinstance(condition, Table):
            raise Unsupported
        ranges = [range(low, high + 1) for low, high in map(bounds, parts)]
        scales = list(accumulate([values.stop - values.start for values in ranges], mul, initial=1))
        if scales.pop() > LARGEST:
            raise Unsupported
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
        return self._difference(operator, left, right, kind)

    def _difference(self, operator: str, left: Term, right: Term, kind: int) -> Term:
        least, most = RANGES[operator]
        return self.nodes.linear([(1, left), (-1, right)], 0, kind, least, most)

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
            if operator == "!=" or (operator == "==" and _is_label(parts[0]) and _is_label(parts[1])):
                return self._compared(NEGATIONS[operator], *parts)
            return self._difference(operator, parts[0], parts[1], operators.DISTANCE)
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
                raise Unsupported
            places = [build.element(each, keys, range(len(keys))) for each in successors if not isinstance(each, int)]
            places_of = iter(places)
            terms = [
                (keys.index(each) if each in keys else -1) if isinstance(each, int) else self.value(next(places_of))
                for each in successors
            ]
            if -1 in terms:
                return 1
            strays = nodes.other(operators.STRAYS, terms, 0, len(keys), least=int(call.operator == "subcircuit"))
            return nodes.total([strays, self._repeats(terms), self._any_undefined(tuple(places))])
        if call.operator == "no_overlap_2d":
            count, sides = call.lengths[0], zip(*call.arguments, strict=True)
            return nodes.other(
                operators.OVERLAPS, [self.value(each) for own in sides for each in own], 0, count * count
            )
        if max(call.lengths) ** 2 > 2 * MOST_PAIRS:
            raise Unsupported
        return nodes.total([self.violation(each, True) for each in decompose(call, _no_variable).conditions])

    def _repeats(self, parts: Sequence[Term]) -> Term:
        if len(parts) < 2:
            return 0
        low, high = min([bounds(part)[0] for part in parts]), max([bounds(part)[1] for part in parts])
        if high - low < 1000 * len(parts):
            return self.nodes.other(operators.REPEATS, parts, 0, len(parts) - 1, low, high)
        if len(parts) ** 2 > 2 * MOST_PAIRS:
            raise Unsupported
        return self.nodes.total([self._compared("==", *pair) for pair in combinations(parts, 2)])


def _within(chunk: Code, low: int, high: int, values: Values) -> int:
    try:
        return max(low, min(high, int(chunk(values))))
    except Undefined:
        return low


def _is_label(term: Term) -> bool:
    return not isinstance(term, Node) or (term.kind == operators.VARIABLE and term.high - term.low < MOST_LABELS)


def _domain(keys: range | tuple[int, ...]) -> Domain:
    return Domain.between(keys.start, keys.stop - 1) if isinstance(keys, range) and keys.step == 1 else Domain.of(keys)


def _no_variable(domain: Domain) -> NoReturn:
    raise Unsupported
