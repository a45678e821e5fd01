"""Variables that a condition defines, as `b <-> (x == 3)` and `y == max(x)` do.

Such a variable is merged with the literal or the helper variable of its definition, and so is not propagated or
learned about twice. Flat models that other tools have made consist mostly of these.
"""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.root import Refuted
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Sum, Variable, is_boolean

MAX_MAGNITUDE = 2**59  # beyond it, a variable could not be made again from its form


class Definitions:
    """A definition is flattened when its variable is first needed. A variable that is needed within its own definition,
    or too deep within others, gets a variable of its own, and its definition is then a condition like any other."""

    def __init__(self, lowering: Lowering, domains: dict[Variable, Domain], conditions: list[Expression]) -> None:
        self.lowering, self.domains, self.conditions = lowering, domains, conditions
        self.waiting: dict[Variable, tuple[int, Expression]] = {}  # the condition's place, and the defining term
        self.defines: dict[int, Variable] = {}  # by the condition's place
        self.merged: set[int] = set()  # the places of the conditions that need no posting
        self.nested = 0
        lines = []
        for place, condition in enumerate(conditions):
            if isinstance(condition, Operation) and condition.operator in ("==", "<->"):
                if line := _line(condition):
                    lines.append((place, *line))
                else:
                    self._consider(place, *condition.operands)
        for line_at in lines:  # last, since either of its two variables will do
            self._consider_line(*line_at)

    def absorbs(self, place: int) -> bool:
        """Whether the condition at this place holds by a merge."""
        if self.defines.get(place) in self.waiting:
            self.resolve(self.defines[place])
        return place in self.merged

    def resolve(self, variable: Variable) -> None:
        lowering = self.lowering
        domain = self.domains.get(variable, variable.domain)
        place, term = self.waiting.pop(variable, (None, 0))
        depth = 2 + (0 if isinstance(term, int) else term.depth)
        if place is not None and (
            not self.nested or self.nested + depth <= lowering.builder.store.parameters.max_nested
        ):
            self.nested += depth
            flat = lowering.builder.flat
            outer, flat.source = flat.source, self.conditions[place]
            try:
                if self._merge(variable, domain, term):
                    self.merged.add(place)
                    return
            except TooWide:
                pass
            finally:
                self.nested -= depth
                flat.source = outer
        if variable not in lowering.variables:
            lowering.declare(variable, domain)

    def _consider(self, place: int, left: Expression, right: Expression) -> None:
        for variable, term in ((left, right), (right, left)):
            is_long = isinstance(term, Sum) and len(term.operands) > 1
            if isinstance(variable, Variable) and not isinstance(term, int) and not is_long and self._is_free(variable):
                self._choose(place, variable, term)

    def _consider_line(self, place: int, terms: list[tuple[int, Variable]], constant: int) -> None:
        """A hidden variable gives way to a visible one, and a later one to an earlier."""
        first, second = sorted(terms, key=lambda term: (term[1].hidden, term[1].index))
        for (sign, variable), (factor, other) in ((second, first), (first, second)):
            if abs(sign) == 1 and self._is_free(variable):
                self._choose(place, variable, build.linear([(-sign * factor, other)], -sign * constant))
                return

    def _is_free(self, variable: Variable) -> bool:
        if variable in self.waiting or (domain := self.domains.get(variable)) is None:  # it was flattened earlier
            return False
        return domain.size > 1 and max(-domain.low, domain.high) <= MAX_MAGNITUDE

    def _choose(self, place: int, variable: Variable, term: Expression) -> None:
        self.waiting[variable], self.defines[place] = (place, term), variable

    def _merge(self, variable: Variable, domain: Domain, term: Expression) -> bool:
        lowering, builder = self.lowering, self.lowering.builder
        if isinstance(term, Operation) and term.is_condition:
            is_truth = True
        else:
            is_truth = isinstance(term, Variable) and is_boolean(term)
        if is_truth and domain.intervals == ((0, 1),):
            literal = lowering.literal(term)
            if variable in lowering.variables:
                return False
            lowering.literals[variable] = literal
            return True
        if isinstance(term, Operation) and not term.total:
            builder.require(lowering.defined(term))
        form = lowering.number(term)
        if variable in lowering.variables or len(form.terms) > 1:
            return False
        linear.require_narrow(builder, form * 2)
        self._restrict(form, domain)
        if form.constant == 0 and list(form.terms.values()) == [1]:
            (lowering.variables[variable],) = form.terms
        else:
            lowering.forms[variable] = form
        return True

    def _restrict(self, form: Form, domain: Domain) -> None:
        """Require a form of at most one variable to lie in the domain."""
        if not form.terms and form.constant not in domain:
            raise Refuted
        for x, factor in form.terms.items():
            if factor != 1 or form.constant:
                ends = [(low - form.constant, high - form.constant) for low, high in domain.intervals]
                ends = ends if factor > 0 else [(-high, -low) for low, high in reversed(ends)]
                domain = Domain((-(-low // abs(factor)), high // abs(factor)) for low, high in ends)
            self.lowering.builder.restrict(x, domain)


def _line(equation: Operation) -> tuple[list[tuple[int, Variable]], int] | None:
    """If it is linear in two variables: the terms and the constant that add up to 0."""
    terms, constant = [], 0
    for sign, side in zip((1, -1), equation.operands, strict=True):
        if isinstance(side, int):
            constant += sign * side
        elif isinstance(side, Variable):
            terms.append((sign, side))
        elif isinstance(side, Sum) and len(side.operands) <= 2:
            constant += sign * side.constant
            for factor, operand in zip(side.coefficients, side.operands, strict=True):
                if not isinstance(operand, Variable):
                    return None
                terms.append((sign * factor, operand))
        else:
            return None
    return (terms, constant) if len(terms) == 2 else None
