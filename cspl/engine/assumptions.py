"""Solving one network again and again, with some of its conditions switched on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cspl.engine import kinds
from cspl.engine.core.views import negated
from cspl.engine.engine_search import EngineSearch
from cspl.engine.posting.model import PLAIN
from cspl.engine.problem import Assignment
from cspl.engine.search.clause_learning import ClauseLearning
from cspl.engine.search.phases import Phases
from cspl.engine.search.steering import steer
from cspl.engine.search.strategy import FOREVER
from cspl.engine.tuning import SLICE
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.network import Network
from cspl.network.search import Settings

FEW_VALUES = 64  # so many in a row are ruled out one by one, which propagates better than a choice between two bounds


@dataclass(frozen=True)
class Outcome:
    """A solution, or a core; neither if the work ran out."""

    values: list[int] | None = None
    core: list[int] | None = None  # assumed conditions that cannot hold together; not always as few as can be


class AssumptionSearch:
    """The network's constraints always hold, and its objective is ignored. What one call learns serves all later ones.

    Raises `Stopped` at the end of the budget, and `Error` for a domain that the engine does not take.
    """

    def __init__(self, network: Network, optional: Sequence[Expression], settings: Settings | None = None) -> None:
        engine = EngineSearch(network.with_constraints(network.constraints), settings)
        self.network, self.statistics, self.budget = network, engine.statistics, engine.settings.budget
        self.search: ClauseLearning | None = None
        self.switches: list[int] = []  # the literal of each optional condition
        if (problem := engine.problem()) is None:
            return
        problem.optional = list(optional)
        self.model = model = engine.context.lower(problem, PLAIN)
        if not model.solver.refuted:
            self.search = ClauseLearning(model.solver, model.declared, model.guide, Phases(model.solver, [], 0))
            self.switches += model.flat.switches
        self.indexes = {switch: index for index, switch in enumerate(self.switches)}

    @property
    def work(self) -> int:
        """So far; `SLICE` is about a millisecond of it."""
        return self.model.solver.store.work if self.search else 0

    def solve(self, indexes: Iterable[int], max_work: int = FOREVER, first: Assignment | None = None) -> Outcome:
        """Assume the optional conditions at these places, in this order. The others may hold or not.

        The values of `first` are tried before others.
        """
        if self.search is None:
            return Outcome(core=[])
        search, solver, end = self.search, self.model.solver, min(FOREVER, self.work + max_work)
        search.restart((), [self.switches[index] for index in indexes])
        if first:
            steer(self.model, first)
        outcome = kinds.PAUSED
        while outcome == kinds.PAUSED and self.work < end:
            self.budget.check()
            outcome = search.run(min(end, self.work + SLICE), FOREVER)
            self.statistics.conflicts, self.statistics.nodes_expanded = search.conflicts, search.nodes
        if outcome == kinds.CONSISTENT:
            assignment = self.model.assignment()
            return Outcome(values=[assignment[variable] for variable in self.network.variables])
        if outcome == kinds.FAILED:
            return Outcome(core=[] if solver.refuted else sorted(self.indexes[switch] for switch in search.core))
        return Outcome()

    def add(self, variable: Variable, values: Domain) -> int:
        """Add the optional condition that a visible variable has one of these values, and give its place."""
        if self.search is None:
            return 0
        self.search.restart()
        posting, solver, x = self.model.posting, self.model.solver, self.model.variables[variable]
        switch = solver.literals.at_least(solver.store.new_variable(0, 1), 1)
        self.model.guide.prepare()
        for low, high in Domain.between(*solver.store.bounds(x)).difference(values).intervals:
            if solver.store.keeps_holes(x) and high - low < FEW_VALUES:
                for value in range(low, high + 1):
                    solver.add_clause([negated(switch), negated(posting.equal(x, value))])
            else:
                solver.add_clause([negated(switch), posting.at_most(x, low - 1), posting.at_least(x, high + 1)])
        self.indexes[switch] = len(self.switches)
        self.switches.append(switch)
        return self.indexes[switch]

    def settle(self, index: int, holds: bool) -> None:
        """From now on always assume a condition, and leave it out of cores; or never again. Both save work."""
        if self.search is not None:
            self.search.restart()
            self.model.solver.add_clause([self.switches[index] ^ (not holds)])
