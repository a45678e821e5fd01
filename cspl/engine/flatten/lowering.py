"""Turns ground expressions into forms, literals and primitives, by the rule for each operator."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.primitives import FALSE, TRUE, Evaluated
from cspl.engine.flatten.root import Refuted
from cspl.engine.tuning import TABULATION_BUDGET
from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import Expression, Operation, Variable, only_variable, variables_of

Goal = tuple[Operation, bool]  # a condition, and the truth that is wanted of it
_DISJUNCTIVE = {True: ("not", "or", "->"), False: ("not", "and")}  # with that truth, one operand is enough


@dataclass(eq=False, repr=False)
class OperatorRules:
    """How each operator is flattened. Where there are several rules for one, each may leave it to the next."""

    # Requires the condition to have the given truth, or returns False. With none left, its literal is required.
    post: Mapping[str, list[Callable[[Lowering, Operation, bool], bool]]]
    # Gives the condition's literal, or None. With none left, the evaluator takes it.
    literal: Mapping[str, list[Callable[[Lowering, Operation], int | None]]]
    number: Mapping[str, list[Callable[[Lowering, Operation], Form | None]]]
    defined: Callable[[Lowering, Operation], int]


class Lowering:
    """A term that is undefined for some values gets some value there too, and `defined` tells where that is."""

    def __init__(self, builder: Builder, rules: OperatorRules) -> None:
        self.builder, self.rules = builder, rules
        # A variable is in one of these two once it is known what it stands for. `resolve` sees to that.
        self.forms: dict[Variable | Operation, Form] = {}
        self.literals: dict[Variable | Operation, int] = {}
        self.resolve: Callable[[Variable], object] = self._declare_as_given
        self.variables: dict[Variable, int] = {}  # those that have been given a variable of the flat model
        self.tables: dict[object, object] = {}  # what constraints of one shape share
        self.tabulation_budget = TABULATION_BUDGET

    def memos(self) -> list[dict[Any, Any]]:
        """All that it and its builder remember of what they have made."""
        builder = self.builder
        own: list[dict[Any, Any]] = [self.forms, self.literals, self.variables, self.tables]
        return [*own, builder.sparse, builder.shared, builder.parts, builder.compared]

    def declare(self, variable: Variable, domain: Domain) -> int:
        """Give a variable one of its own in the flat model."""
        if not domain.size:
            raise Refuted
        x = self.variables[variable] = self.builder.store.new_variable(domain.low, domain.high)
        if len(domain.intervals) > 1:
            self.builder.restrict(x, domain)
        return x

    def _declare_as_given(self, variable: Variable) -> None:
        self.declare(variable, variable.domain)

    def variable(self, variable: Variable) -> int:
        """The variable of the flat model that equals it."""
        if variable not in self.variables:
            form = self.number(variable)
            if variable not in self.variables:
                self.variables[variable] = linear.variable(self.builder, form)
        return self.variables[variable]

    def post(self, condition: Expression, truth: bool = True) -> None:
        """Require a condition to be true, or to be false."""
        if isinstance(condition, Operation):
            partial = _partial_operands(condition)
            try:
                for operand in partial if truth else ():
                    self.builder.require(self.defined(operand))
                for rule in self.rules.post.get(condition.operator, ()) if truth or not partial else ():
                    if rule(self, condition, truth):
                        return
            except TooWide:
                pass
        self.builder.require(self.literal(condition) ^ (not truth))

    def literal(self, condition: Expression) -> int:
        """The literal that holds just where the condition does."""
        if isinstance(condition, int):
            return TRUE if condition else FALSE
        literal = self.literals.get(condition)
        if literal is None:
            literal = self._truth_of(condition) if isinstance(condition, Variable) else self._reify(condition)
            self.literals[condition] = literal
        return literal

    def alternatives(self, condition: Expression, truth: bool, compound: list[Goal] | None = None) -> list[int]:
        """Literals of which one holds just where the condition has that truth.

        Given `compound`, it puts there the alternatives whose literals would have to be new helper variables.
        """
        literals: list[int] = []
        self._collect_alternatives(condition, truth, literals, compound)
        return literals

    def _collect_alternatives(
        self, condition: Expression, truth: bool, literals: list[int], compound: list[Goal] | None
    ) -> None:
        if isinstance(condition, Operation) and condition.operator in _DISJUNCTIVE[truth]:
            flips = condition.operator in ("not", "->")  # only the first operand
            for operand in condition.operands:
                self._collect_alternatives(operand, truth != flips, literals, compound)
                flips = False
        elif (
            compound is not None
            and isinstance(condition, Operation)
            and condition not in self.literals
            and only_variable(condition) is None
        ):
            compound.append((condition, truth))
        else:
            literals.append(self.literal(condition) ^ (not truth))

    def number(self, term: Expression) -> Form:
        if isinstance(term, int):
            return Form({}, term)
        if isinstance(term, Variable):
            x = self.variables.get(term)
            return self._form_of(term) if x is None or term in self.forms else self.builder.form(x)
        form = self.forms.get(term)
        if form is None:
            form = self.forms[term] = self._compute(term)
        return form

    def numbers(self, terms: Iterable[Expression]) -> list[Form]:
        return [self.number(term) for term in terms]

    def defined(self, term: Expression) -> int:
        """The literal that holds just where the term has a value."""
        return self.rules.defined(self, term) if isinstance(term, Operation) and not term.total else TRUE

    def known_literal(self, term: Expression) -> int | None:
        """The literal of a term that is a condition, or a variable that has been merged with one."""
        if isinstance(term, Operation):
            return self.literal(term) if term.is_condition else None
        if isinstance(term, int) or term in self.variables:
            return None
        if not self._is_known(term):
            self.resolve(term)
        return self.literals.get(term)

    def _is_known(self, variable: Variable) -> bool:
        return variable in self.variables or variable in self.forms or variable in self.literals

    def _truth_of(self, variable: Variable) -> int:
        if not self._is_known(variable):
            self.resolve(variable)
        if variable in self.literals:
            return self.literals[variable]
        if variable in self.forms:
            return linear.at_most(self.builder, -self.forms[variable] + 1)
        return self.builder.at_least(self.variables[variable], 1)

    def _form_of(self, variable: Variable) -> Form:
        if not self._is_known(variable):
            self.resolve(variable)
        if variable in self.forms:
            return self.forms[variable]
        if variable in self.variables:
            return self.builder.form(self.variables[variable])
        form = self.forms[variable] = self.builder.flag(self.literals[variable])
        return form

    def _compute(self, term: Operation) -> Form:
        self.builder.budget.check()
        if term.is_condition:
            return self.builder.flag(self.literal(term))
        for rule in self.rules.number[term.operator]:
            if (form := rule(self, term)) is not None:
                return form
        raise AssertionError(f"the last rule for {term.operator} must take every term")

    def _reify(self, condition: Operation) -> int:
        try:
            for rule in self.rules.literal.get(condition.operator, ()):
                if (literal := rule(self, condition)) is not None:
                    partial = _partial_operands(condition)
                    return self.builder.conjunction([literal, *map(self.defined, partial)]) if partial else literal
        except TooWide:
            pass
        return self._evaluated(condition)

    def _evaluated(self, condition: Operation) -> int:
        truth = Variable("truth", -1, BOOLEAN)
        variables = {truth: self.builder.new(0, 1), **{each: self.variable(each) for each in variables_of([condition])}}
        self.builder.add(Evaluated(build.apply("<->", truth, condition), variables))
        return self.builder.at_least(variables[truth], 1)


def _partial_operands(condition: Operation) -> list[Operation]:
    return [operand for operand in condition.operands if isinstance(operand, Operation) and not operand.total]
