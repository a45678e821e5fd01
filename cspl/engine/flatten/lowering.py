"""Turns ground expressions into forms, literals and propagators, by the rule for each operator."""

from __future__ import annotations

from cspl.engine.flatten import rules
from cspl.engine.flatten.builder import FALSE, TRUE, Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.network.expression import Expression, Operation, Sum, Variable

TABULATION_BUDGET = 2_000_000  # combinations of values, for the whole problem


class Lowering:
    """A term that is undefined for some values gets some value there too, and `defined` tells where that is."""

    def __init__(self, builder: Builder, variables: dict[Variable, int]) -> None:
        self.builder = builder
        self.variables = variables
        self.forms: dict[Operation, Form] = {}
        self.literals: dict[Operation, int] = {}
        self.tables: dict[object, object] = {}  # what constraints of one shape share
        self.tabulation_budget = TABULATION_BUDGET
        self.circuits: list[list[tuple[int, int]]] = []  # variables, and offsets that count the nodes from 0
        self.lookups: dict[int, tuple[int, dict[int, int]]] = {}  # a variable that is a function of another

    def post(self, condition: Expression, truth: bool = True) -> None:
        """Require a condition to be true, or to be false."""
        if isinstance(condition, Operation):
            partial = self._partial_operands(condition)
            rule = rules.find(rules.POST, condition.operator) if truth or not partial else None
            try:
                for operand in partial if truth else ():
                    self.builder.require(self.defined(operand))
                if rule is not None and rule(self, condition, truth):
                    return
            except TooWide:
                pass
        self.builder.require(self.literal(condition) ^ (not truth))

    def literal(self, condition: Expression) -> int:
        """The literal that holds just where the condition does."""
        if isinstance(condition, int):
            return TRUE if condition else FALSE
        if isinstance(condition, Variable):
            return self.builder.at_least(self.variables[condition], 1)
        if condition not in self.literals:
            self.literals[condition] = self._reify(condition)
        return self.literals[condition]

    def number(self, term: Expression) -> Form:
        if isinstance(term, Variable):
            return self.builder.form(self.variables[term])
        if isinstance(term, int):
            return Form({}, term)
        if term not in self.forms:
            self.builder.budget.check()
            if isinstance(term, Sum):
                parts = list(zip(term.coefficients, self.numbers(term.operands), strict=True))
                self.forms[term] = Form.total(parts, term.constant)
            elif term.is_condition:
                self.forms[term] = self.builder.flag(self.literal(term))
            else:
                form = rules.load("tabulate.number")(self, term)
                self.forms[term] = form or rules.load(rules.NUMBER[term.operator])(self, term)
        return self.forms[term]

    def numbers(self, terms: tuple[Expression, ...]) -> list[Form]:
        return [self.number(term) for term in terms]

    def defined(self, term: Expression) -> int:
        """The literal that holds just where the term has a value."""
        if not isinstance(term, Operation) or term.total:
            return TRUE
        literal: int = rules.load("partial.defined")(self, term)
        return literal

    def _reify(self, condition: Operation) -> int:
        rule = rules.find(rules.LITERAL, condition.operator)
        try:
            literal: int | None = None if rule is None else rule(self, condition)
            if literal is not None:
                partial = self._partial_operands(condition)
                return self.builder.conjunction([literal, *map(self.defined, partial)]) if partial else literal
        except TooWide:
            pass
        interpreted: int = rules.load("interpreted.literal")(self, condition)
        return interpreted

    def _partial_operands(self, condition: Operation) -> list[Operation]:
        return [operand for operand in condition.operands if isinstance(operand, Operation) and not operand.total]
