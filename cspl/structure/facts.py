"""What a model means. `read(network)` is the way in; each kind of fact is worked out when it is first asked for.

Every fact has `sources`, the conditions of the normal form that say it. `Facts.constraints` leads from those to the
model's own constraints. The terms of a fact are over the model's variables, so the evaluator gives their values, with
one exception: the item of an assignment may be the variable that stands for a choice.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from cspl.budget import Budget
from cspl.limits import deep_recursion, without_collection
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable, conjuncts
from cspl.network.network import Constraint, Network
from cspl.structure import assignments, definitions
from cspl.structure.assignments import Assignment, Clique, Cover, Permutation
from cspl.structure.cliques import DifferenceGraph
from cspl.structure.definitions import Choice, Definition
from cspl.structure.flows import Flow, read_flow
from cspl.structure.normal.form import NormalForm, normalize
from cspl.structure.reader import LinearForm, Reader, asserted_global, opened
from cspl.structure.routing.signs import may_have_routes
from cspl.structure.schedules import read_schedule
from cspl.structure.tasks import Floor, Schedule
from cspl.structure.terms import as_edge, as_test

if TYPE_CHECKING:
    from cspl.structure.routing.fact import Routing


def read(network: Network, budget: Budget | None = None) -> Facts:
    """Of several ranked objectives, it reads the first."""
    domains = {variable: variable.domain for variable in network.variables}
    conditions = [each for constraint in network.constraints for each in conjuncts(constraint.expression)]
    if not all(domains.values()):
        return Facts(NormalForm(domains, [0]), network.constraints)
    cost = network.stage(0).cost() if network.optimizes else None
    return Facts(normalize(domains, conditions, cost, budget or Budget()), network.constraints)


class Facts:
    """`clauses` must hold besides the definitions, and the `reader` sees through those."""

    def __init__(self, form: NormalForm, constraints: Iterable[Constraint] = ()) -> None:
        self.form, self._constraints = form, constraints
        self.reader = reader = Reader(dict(form.domains), form.budget)
        cost = form.cost or 0
        with deep_recursion(), without_collection():
            clauses = opened([(((each, True),), each) for each in form.conditions], reader)
            self.alldiffs = tuple(assignments.cliques(clauses))
            self._tight = [each for clique in self.alldiffs if (each := assignments.tight(clique, reader))]
            tours = [call for clause in clauses if (call := asserted_global(clause, "circuit", "subcircuit"))]
            indexes = {each for call in tours for each in call.arguments[0] if isinstance(each, Variable)}
            indexes.update(*[each.variables for each in self._tight])
            exact, clauses = definitions.define(clauses, cost, reader, indexes)
            flags, clauses = definitions.define_flags(clauses, cost, reader)
            self.definitions: Mapping[Variable, Definition] = {each.variable: each for each in (*exact, *flags)}
            self.clauses = opened(clauses.items(), reader) if self.definitions else clauses

    def constraints(self, sources: Iterable[Expression]) -> list[Constraint]:
        """The model's constraints behind the sources of a fact."""
        found = [self._constraint_of.get(condition) for condition in self.form.stated(sources)]
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def _constraint_of(self) -> dict[Expression, Constraint]:
        return {part: each for each in self._constraints for part in conjuncts(each.expression)}

    @cached_property
    def objective(self) -> LinearForm:
        """The parts of the normal form's cost, with totals written out."""
        return self.reader.written_out(self.reader.sum(self.form.cost or 0))

    @cached_property
    def schedule(self) -> Schedule:
        return read_schedule(self.clauses, self.reader)

    @cached_property
    def routing(self) -> Routing | None:
        form = self.form
        if not may_have_routes(form.domains, form.conditions, form.cost):
            return None
        from cspl.structure.routing.reading import read_routing  # it needs numpy

        with deep_recursion():
            return read_routing(form, lambda: (self.definitions, self.clauses))

    @cached_property
    def floors(self) -> tuple[Floor, ...]:
        calls = [(asserted_global(clause, "no_overlap_2d"), source) for clause, source in self.clauses.items()]
        return tuple(Floor(*call.arguments, sources=(source,)) for call, source in calls if call)  # type: ignore[misc]

    @cached_property
    def edges(self) -> Mapping[tuple[Variable, Variable], Expression]:
        """The pairs of variables that `!=` keeps apart, each with its source."""
        return {edge: each for each in self.form.conditions if (edge := as_edge(each))}

    @cached_property
    def cliques(self) -> tuple[Clique, ...]:
        """Each `alldiff`, and the cliques among the edges that have hardly more values than variables."""
        found = []
        for clique in DifferenceGraph(self.form.domains, list(self.edges.values()), self.form.budget).tight_cliques():
            pairs = [(one, other) for one in clique for other in clique if (one, other) in self.edges]
            found.append(Clique(tuple(clique), tuple([self.edges[pair] for pair in pairs])))
        return (*self.alldiffs, *found)

    @cached_property
    def permutations(self) -> tuple[Permutation, ...]:
        found = [assignments.tight(clique, self.reader) for clique in self.cliques]
        found += [assignments.counted(each, self.reader) for each in self.assignments]
        return tuple(filter(None, found))

    @cached_property
    def flow(self) -> Flow | None:
        with deep_recursion():
            return read_flow(self.permutations, self.form, self.reader)

    @cached_property
    def choices(self) -> Mapping[Variable, Choice]:
        """Each under a new variable, which has the place of the chosen part, counted from 1; or 0 for none. Its index
        is negative."""
        return {
            Variable("", -1 - place, Domain.between(1 - each.optional, len(each.parts)), hidden=True): each
            for place, each in enumerate(definitions.choices(self.clauses, self.reader))
        }

    @cached_property
    def choosing(self) -> Reader:
        """A reader for which the booleans of a choice follow it. Parts of a greater amount do not: it may be split."""
        parts: dict[Variable, Expression] = {
            part: build.apply("==", variable, place)
            for variable, choice in self.choices.items()
            for place, part in enumerate(choice.parts if choice.amount == 1 else (), 1)
        }
        domains = self.reader.domains | {variable: variable.domain for variable in self.choices}
        return Reader(domains, self.form.budget, parts | self.reader.definitions) if parts else self.reader

    @cached_property
    def assignments(self) -> tuple[Assignment, ...]:
        parts = {
            part: (variable, place, choice.amount)
            for variable, choice in self.choices.items()
            for place, part in enumerate(choice.parts, 1)
        }
        for variable, definition in self.definitions.items():
            if test := as_test(definition.meaning):
                parts[variable] = (*test, 1)
        return tuple(assignments.assignments(self.clauses, self.reader, parts))

    @cached_property
    def cover(self) -> Cover | None:
        return assignments.cover(self.clauses, self.objective, self.reader)
