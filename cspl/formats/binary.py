"""The hidden-variable encoding: any problem, with constraints on at most two variables.

A wide constraint becomes a new variable that numbers its satisfying tuples, tied to each variable of its scope. The
original variables determine the hidden ones, so the solutions correspond one to one.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, count

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.tuples import TooMany, satisfying_tuples
from cspl.formats.writer import unused_names, write_model
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Global, Variable, conjuncts, variables_of
from cspl.network.lowering.lowered import without_lists
from cspl.network.network import Constraint, Network, Preference
from cspl.network.render import render

MAX_SIZE = 5_000_000  # pairs, and values of tuples, in the whole encoding
_HINT = "break it into smaller constraints with variables for the parts, or narrow the domains"


def write_binary(network: Network, budget: Budget | None = None) -> str:
    """The encoding as the text of a model."""
    network, _, legends = without_lists(network, (), budget or Budget())
    encoding = BinaryEncoding(network, budget or Budget())
    heading = [f"From {os.path.basename(network.name)}, with no constraint on more than two variables.", *legends]
    if encoding.comments:
        heading.append("Each hidden variable picks one of the tuples that a wider constraint allows.")
    return write_model(encoding.network, heading, encoding.comments)


class BinaryEncoding:
    """`network` has the original variables, then the hidden ones. The objective is no constraint, and stays."""

    def __init__(self, original: Network, budget: Budget) -> None:
        self.network = original.with_constraints([])
        self.network.variables = list(original.variables)
        self.network.declarations = list(original.declarations)
        self.network.objectives = original.objectives
        self.comments: dict[Constraint, str] = {}
        self._original = original
        self._budget = budget
        self._names = unused_names(original, (f"h{number}" for number in count(1)))
        self._domains = _node_consistent_domains(original, budget)
        self._size = 0

        wide: list[Constraint] = []
        for constraint in original.constraints:
            for part in self._parts(constraint):
                budget.check()
                (self.network.constraints if len(part.scope) <= 2 else wide).append(part)
        for constraint in wide:
            self._hide(constraint, constraint.expression)
        self.network.preferences = [self._narrowed(preference) for preference in original.preferences]

    def _parts(self, constraint: Constraint) -> Iterator[Constraint]:
        """Smaller constraints that together say the same."""
        if len(constraint.scope) <= 2:
            yield constraint
            return
        for part in conjuncts(constraint.expression):
            pieces: Iterator[Expression] = iter([part])
            if isinstance(part, Global) and part.operator in _PAIRS and (items := part.lengths[0]) > 1:
                self._grow(items * (items - 1), constraint)
                pairs = combinations(zip(*part.arguments, strict=True), 2)
                pieces = (_PAIRS[part.operator](first, second) for first, second in pairs)
            elif isinstance(part, Global) and part.operator in _DECOMPOSED:
                yield from self._decomposed(part, constraint)
                continue
            yield from (Constraint(piece, constraint.span, constraint.label) for piece in pieces if piece != 1)

    def _decomposed(self, call: Global, constraint: Constraint) -> Iterator[Constraint]:
        self._grow(len(call.operands) * (1 if call.operator == "automaton" else call.lengths[0]), constraint)
        decomposition = decompose(call, partial(self._declare, hidden=True), asserted=True)
        for piece in *decomposition.definitions, *decomposition.conditions:
            yield from self._parts(Constraint(piece, constraint.span, constraint.label))

    def _declare(self, domain: Domain, *, hidden: bool) -> Variable:
        variable = self.network.declare(next(self._names), domain)
        variable.hidden = hidden
        self._domains[variable] = domain
        return variable

    def _narrowed(self, preference: Preference) -> Preference:
        """A wide preference gets a hidden variable over all tuples, and prefers those that satisfy it."""
        constraint = preference.constraint
        if len(constraint.scope) <= 2:
            return preference
        hidden, tuples = self._hide(constraint, 1)
        good = Domain.of(number for number, values in enumerate(tuples) if constraint.chunk(values))
        return Preference(Constraint(build.member(hidden, good), constraint.span, constraint.label), preference.weight)

    def _hide(self, constraint: Constraint, condition: Expression) -> tuple[Variable, list[tuple[int, ...]]]:
        """Add a variable that numbers the tuples over the constraint's scope that satisfy the condition."""
        scope = constraint.scope
        try:
            tuples = satisfying_tuples(condition, scope, self._domains, self._budget)
        except TooMany as reason:
            message = f"this constraint on {len(scope):,} variables is too wide for a hidden variable: {reason}"
            raise Error(message, constraint.span, hint=_HINT) from None
        self._grow(len(tuples) * len(scope), constraint)
        # In a solution it would tell apart those that differ only in a `hidden var`.
        hidden = self._declare(Domain.between(0, len(tuples) - 1), hidden=any(each.hidden for each in scope))
        ties = [
            build.apply("==", variable, build.element(hidden, range(len(tuples)), column))
            for variable, column in zip(scope, zip(*tuples, strict=True), strict=False)
        ]
        added = [Constraint(tie, constraint.span, constraint.label) for tie in ties or [0]]
        text = render(constraint.expression, self._original)
        self.comments[added[0]] = f"{hidden.name} stands for: {text if len(text) <= 200 else text[:200] + ' ...'}"
        self.network.constraints += added
        return hidden, tuples

    def _grow(self, size: int, constraint: Constraint) -> None:
        self._size += size
        if self._size > MAX_SIZE:
            message = f"with this constraint the binary form has {self._size:,} terms, and the limit is {MAX_SIZE:,}"
            raise Error(message, constraint.span)


def _different(first: Sequence[Expression], second: Sequence[Expression]) -> Expression:
    return build.apply("!=", first[0], second[0])


def _apart(first: Sequence[Expression], second: Sequence[Expression]) -> Expression:
    return build.global_constraint("no_overlap", *zip(first, second, strict=True))


# The global constraints that hold exactly when they hold for each two of their items.
_PAIRS = {"alldiff": _different, "no_overlap": _apart}
# Those whose decomposition has narrow constraints only.
_DECOMPOSED = frozenset(["alldiff_rows", "automaton", "inverse", "no_overlap_2d"])


def _node_consistent_domains(network: Network, budget: Budget) -> dict[Variable, Domain]:
    """A value that a unary constraint forbids needs no tuples, since that constraint stays."""
    domains = {variable: variable.domain for variable in network.variables}
    everything = [*network.constraints, *(preference.constraint for preference in network.preferences)]
    in_wide = {variable for constraint in everything if len(constraint.scope) > 2 for variable in constraint.scope}
    for constraint in network.constraints:
        for part in conjuncts(constraint.expression):
            budget.check()
            scope = variables_of([part])
            if len(scope) == 1 and (variable := scope[0]) in in_wide:
                with suppress(TooMany):
                    tuples = satisfying_tuples(part, scope, domains, budget)
                    domains[variable] = Domain.of(value for (value,) in tuples)
    return domains
