"""Conditions as clauses, and their comparisons as linear forms, so that the spelling of a rule does not matter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeGuard

from cspl.budget import Budget
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Global, Operation, Sum, Variable, bounds
from cspl.structure.terms import NEGATIONS

Literal = tuple[Expression, bool]  # a condition, and the truth that is asked of it
Clause = tuple[Literal, ...]  # at least one is as asked
Clauses = dict[Clause, Expression]  # each with the condition that it comes from

MOST_GUARDS = 4  # that are copied into each part of a conjunction
DEEPEST = 3  # definitions are seen through to this depth: far enough for what a compiler introduces
LONGEST = 8  # a definition with more operands stays behind its name


@dataclass(slots=True, eq=False)
class LinearForm:
    """`constant + Σ coefficient × term` is at least 0, or is 0 in an equation. `alone` made up a whole side."""

    terms: dict[Variable | Operation, int] = field(default_factory=dict)
    constant: int = 0
    equation: bool = False
    alone: tuple[Expression, ...] = ()

    def without(self, *left_out: Expression, sign: int = 1) -> Expression:
        terms = [(sign * factor, term) for term, factor in self.terms.items() if term not in left_out]
        return build.linear(terms, sign * self.constant)


class Reader:
    """Reads conditions with fixed variables as constants, and with defined ones as what they stand for."""

    def __init__(
        self, domains: dict[Variable, Domain], budget: Budget, definitions: dict[Variable, Expression] | None = None
    ) -> None:
        self.domains, self.budget, self.definitions = domains, budget, definitions or {}
        self._forms: dict[Literal, LinearForm | None] = {}

    def define(self, definitions: dict[Variable, Expression]) -> None:
        """Replace the definitions. Each must come after those that it uses."""
        if definitions != self.definitions:
            self.definitions = definitions
            self._forms.clear()

    def is_free(self, term: Expression) -> TypeGuard[Variable]:
        return isinstance(term, Variable) and term not in self.definitions and self.domains[term].size > 1

    def free_items(self, term: Expression) -> list[Variable]:
        """The free variables that the term may stand for: itself, or the items of an array of variables."""
        if isinstance(term, Element) and not any(isinstance(item, Operation) for item in term.operands[1:]):
            return [item for item in term.operands[1:] if not isinstance(item, int) and self.is_free(item)]
        return [term] if self.is_free(term) else []

    def sum(self, expression: Expression) -> LinearForm:
        form = LinearForm()
        self._add(expression, 1, form, DEEPEST)
        return form

    def written_out(self, form: LinearForm) -> LinearForm:
        """With the terms of each total in its place, however many they are."""
        if not any(isinstance(self.definitions.get(term), Sum) for term in form.terms if isinstance(term, Variable)):
            return form
        result = LinearForm({}, form.constant, form.equation)
        for term, factor in form.terms.items():
            meaning = self.definitions.get(term) if isinstance(term, Variable) else None
            self._add(meaning if isinstance(meaning, Sum) else term, factor, result, DEEPEST)
        return result

    def rows(self, clauses: Clauses) -> Iterator[tuple[LinearForm, Expression]]:
        """The linear comparisons that must hold, each with its source."""
        for clause, source in clauses.items():
            if len(clause) == 1 and (form := self.form(clause[0])) is not None:
                yield form, source

    def form(self, literal: Literal) -> LinearForm | None:
        """The literal as a linear comparison, which means the same wherever its terms are defined."""
        if literal not in self._forms:
            self.budget.check()
            self._forms[literal] = self._read(literal)
        return self._forms[literal]

    def _read(self, literal: Literal) -> LinearForm | None:
        condition, truth = literal
        left: Expression
        right: Expression
        if isinstance(condition, Variable):
            operator, left, right = "==", condition, 1
        elif isinstance(condition, Operation) and condition.operator in NEGATIONS:
            operator, (left, right) = condition.operator, condition.operands
        else:
            return None
        operator = operator if truth else NEGATIONS[operator]
        if isinstance(right, int) and bounds(left) == (0, 1) and right in (0, 1) and operator in ("==", "!="):
            right = right if operator == "==" else 1 - right
            operator = ">=" if right else "<="
        if operator == "!=":
            return None
        form = LinearForm(constant=-(operator in "<>"), equation=operator == "==")
        sign = -1 if "<" in operator else 1
        self._add(left, sign, form, DEEPEST)
        self._add(right, -sign, form, DEEPEST)
        if 0 in form.terms.values():
            form.terms = {term: factor for term, factor in form.terms.items() if factor}
        form.alone = tuple(side for side in (left, right) if isinstance(side, Variable | Element))
        return form

    def support(self, expressions: Iterable[Expression]) -> list[Variable]:
        """The free variables on which they depend."""
        seen = dict.fromkeys(each for each in expressions if not isinstance(each, int))
        pending = list(seen)
        self.budget.check()
        for each in pending:
            for operand in each.operands if isinstance(each, Operation) else (self.definitions.get(each, 0),):
                if not isinstance(operand, int) and operand not in seen:
                    seen[operand] = None
                    pending.append(operand)
        return [each for each in pending if self.is_free(each)]

    def _add(self, expression: Expression, factor: int, form: LinearForm, depth: int) -> None:
        if isinstance(expression, int):
            form.constant += factor * expression
        elif isinstance(expression, Sum):
            form.constant += factor * expression.constant
            terms, definitions, domains = form.terms, self.definitions, self.domains
            for inner, operand in zip(expression.coefficients, expression.operands, strict=True):
                if isinstance(operand, Variable) and (operand in definitions or domains[operand].size == 1):
                    self._add(operand, factor * inner, form, depth)
                elif not isinstance(operand, int):
                    terms[operand] = terms.get(operand, 0) + factor * inner
        elif isinstance(expression, Variable) and self.domains[expression].size == 1:
            form.constant += factor * self.domains[expression].low
        elif isinstance(expression, Variable) and depth and _is_plain(self.definitions.get(expression)):
            self._add(self.definitions[expression], factor, form, depth - 1)
        else:
            form.terms[expression] = form.terms.get(expression, 0) + factor


def _is_plain(definition: Expression | None) -> bool:
    if isinstance(definition, Operation):
        return isinstance(definition, Element) or (
            definition.operator in ("sum", "max") and len(definition.operands) <= LONGEST
        )
    return definition is not None


def opened(clauses: Iterable[tuple[Clause, Expression]], reader: Reader) -> Clauses:
    """Clauses that mean the same, with connectives taken apart and defined conditions seen through."""
    result: Clauses = {}
    for clause, source in clauses:
        reader.budget.check()
        for each in clauses_of(clause, reader.definitions):
            result[each] = source
    return result


def clauses_of(clause: Clause, definitions: Mapping[Variable, Expression], depth: int = DEEPEST) -> Iterator[Clause]:
    """Clauses that together mean the same, if the definitions hold. A guard goes to each part of what it guards."""
    literals: list[Literal] = []
    for condition, truth in clause:
        _add_disjuncts(condition, truth, definitions, depth, literals)
    short = literals if len(literals) <= MOST_GUARDS + 1 else []
    compound = [(place, parts) for place, literal in enumerate(short) if (parts := _conjuncts(literal))]
    if len(compound) != 1:
        yield tuple(literals)
        return
    ((place, parts),) = compound
    for part in parts:
        yield from clauses_of(
            (*literals[:place], *part, *literals[place + 1 :]), definitions, depth - bool(definitions)
        )


def _add_disjuncts(
    condition: Expression, truth: bool, definitions: Mapping[Variable, Expression], depth: int, literals: list[Literal]
) -> None:
    if isinstance(condition, Variable):
        meaning = definitions.get(condition)
        if depth > 0 and isinstance(meaning, Operation) and meaning.is_condition and len(meaning.operands) <= LONGEST:
            return _add_disjuncts(meaning, truth, definitions, depth - 1, literals)
    elif isinstance(condition, Operation):
        operator, operands = condition.operator, condition.operands
        if operator == "not" or operator == ("or" if truth else "and") or (operator == "->" and truth):
            _add_disjuncts(operands[0], truth != (operator in ("not", "->")), definitions, depth, literals)
            for operand in operands[1:]:
                _add_disjuncts(operand, truth, definitions, depth, literals)
            return None
    return literals.append((condition, truth))


def _conjuncts(literal: Literal) -> list[Clause]:
    condition, truth = literal
    if not isinstance(condition, Operation):
        return []
    if condition.operator == ("and" if truth else "or"):
        return [((operand, truth),) for operand in condition.operands]
    choice = condition.operands[0] if condition.operator == "==" and condition.operands[1] == 1 and truth else 0
    if isinstance(choice, Operation) and choice.operator == "if" and choice.total:
        test, then, otherwise = choice.operands
        if (
            isinstance(then, Operation)
            and isinstance(otherwise, Operation)
            and then.is_condition
            and otherwise.is_condition
        ):
            return [((test, False), (then, True)), ((test, True), (otherwise, True))]
    return []


def asserted(clause: Clause) -> Operation | None:
    """The operation that must hold, if the clause says no more than that."""
    condition, truth = clause[0] if len(clause) == 1 else (0, False)
    return condition if truth and isinstance(condition, Operation) else None


def asserted_global(clause: Clause, *names: str) -> Global | None:
    call = asserted(clause)
    return call if isinstance(call, Global) and call.operator in names else None


def disjunction(literals: Iterable[Literal]) -> Expression:
    return build.apply("or", *(condition if truth else build.apply("not", condition) for condition, truth in literals))
