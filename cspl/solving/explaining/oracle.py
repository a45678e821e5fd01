"""Says, again and again, whether a subset of a conflict has a solution.

Three methods are tried in turn. One search under assumptions keeps what it learns and gives cores, but sees no cliques
or symmetries. A local search is the quickest to solve a graph that only just can be colored. A plain solve settles what
those two, each within a limit on its work, leave open.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from cspl.engine.assumptions import AssumptionSearch
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.search import SLICE as WALK_SLICE
from cspl.engine.local.walk import Walk
from cspl.engine.tuning import SLICE
from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Operation, Variable
from cspl.network.lowering.lowered import Lowered
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.checker import wrong_answer
from cspl.solving.explaining.subnetwork import Subnetwork
from cspl.solving.searcher import Searcher

# A method's work is in proportion to what a plain solve has lately taken, which is measured in its conflicts.
WORK_PER_CONFLICT, WALK_PER_CONFLICT = 500, 2000
WORK_PER_CONSTRAINT = 5000  # for setting a problem up
NEGATED_SCOPE = 3  # the most variables of a constraint whose negation is worth adding


@dataclass(frozen=True)
class Verdict:
    """A solution, or else a subset of the constraints asked about that has none."""

    solution: Values | None = None
    core: Sequence[Constraint] = ()


class Backoff:
    """Skips a method for ever longer while it misses."""

    def __init__(self, patience: int) -> None:
        self._patience = 2**patience  # it skips nothing for the first so many misses
        self._misses = self._skips = 0

    def is_due(self) -> bool:
        self._skips -= 1
        return self._skips < 0

    def note(self, hit: bool) -> None:
        self._misses = self._misses // 2 if hit else self._misses + 1
        self._skips = 0 if hit else 2**self._misses // self._patience


class Oracle:
    """The `background` always holds."""

    def __init__(self, network: Network, settings: Settings, background: Sequence[Constraint]) -> None:
        self.network, self.settings, self.background = network, settings, background
        self._assuming, self._walking = Backoff(0), Backoff(3)
        self._conflicts = 0  # of a recent plain solve, on average
        self._search: AssumptionSearch | None = None
        self._part: Subnetwork | None = None  # that the search is for
        self._restore: Callable[[Values], Values] = list  # from the search's values to those of the part
        self._switches: dict[Constraint, int] = {}  # its optional constraints that are not settled
        self._size = 0  # how many there were at first
        self._kept: set[Constraint] = set()  # those that are settled to hold

    def solve(self, constraints: Sequence[Constraint], broken: Constraint | None = None) -> Verdict:
        """By a plain solve. It helps to know a constraint that every solution of these breaks."""
        equal = _equated(broken)
        negation = [Constraint(build.apply("not", broken.expression))] if broken and not equal else []
        part = Subnetwork(self.network, [*self.background, *constraints, *negation], equal)
        searcher = Searcher(part.network, settings=self.settings)
        found = searcher.first(part.network)
        self._conflicts = (self._conflicts + searcher.effort.conflicts) // 2
        return Verdict(core=constraints) if found is None else Verdict(part.widened(found))

    def is_easy(self, conflict: Sequence[Constraint]) -> bool:
        """Whether the search under assumptions refutes it with next to no search."""
        return self._assume(conflict, conflict, ()) is not None

    def solve_without(
        self, conflict: Sequence[Constraint], dropped: Collection[Constraint], needed: Collection[Constraint]
    ) -> Verdict:
        """From call to call the conflict may only shrink. Its `needed` constraints are never dropped."""
        rest = [constraint for constraint in conflict if constraint not in dropped]
        if self._assuming.is_due():
            verdict = self._assume(conflict, rest, needed)
            self._assuming.note(verdict is not None)
            if verdict is not None:
                return verdict
        # The whole conflict has no solution, so a solution without one constraint breaks that one.
        broken = next((each for each in dropped if len(dropped) == 1 and len(each.scope) <= NEGATED_SCOPE), None)
        if (slices := WALK_PER_CONFLICT * self._conflicts // WALK_SLICE) and self._walking.is_due():
            values = self._walk([*self.background, *rest], _equated(broken), slices)
            self._walking.note(values is not None)
            if values is not None:
                return self._checked(values, rest)
        return self.solve(rest, broken)

    def _assume(
        self, conflict: Sequence[Constraint], rest: Sequence[Constraint], needed: Collection[Constraint]
    ) -> Verdict | None:
        if self._search is None or self._part is None or 4 * len(conflict) < self._size:
            self._part = part = Subnetwork(self.network, [*conflict, *self.background])
            optional, hard = part.network.constraints[: len(conflict)], part.network.constraints[len(conflict) :]
            expressions = [constraint.expression for constraint in optional]
            network = part.network.with_constraints(hard)
            if network.families:
                lowered = Lowered(network, self.settings.budget, expressions)
                network, expressions, self._restore = lowered.network, lowered.conditions, lowered.restore
            self._search = AssumptionSearch(network, expressions, self.settings)
            self._switches = {constraint: index for index, constraint in enumerate(conflict)}
            self._size, self._kept = len(conflict), set()
        search, switches, members = self._search, self._switches, set(conflict)
        for constraint in [each for each in switches if each in needed or each not in members]:
            search.settle(switches.pop(constraint), constraint in needed)
            if constraint in needed:
                self._kept.add(constraint)
        work = SLICE + WORK_PER_CONSTRAINT * len(rest) + WORK_PER_CONFLICT * self._conflicts
        outcome = search.solve([switches[each] for each in rest if each in switches], work)
        if outcome.values is not None:
            return self._checked(self._part.widened(self._restore(outcome.values)), rest)
        if outcome.core is None:
            return None
        core = set(outcome.core)
        return Verdict(core=[each for each in rest if each in self._kept or switches[each] in core])

    def _walk(self, constraints: Sequence[Constraint], equal: dict[Variable, Variable], slices: int) -> Values | None:
        if self.network.families:
            return None
        part = Subnetwork(self.network, constraints, equal)
        conditions = [constraint.expression for constraint in part.network.constraints]
        try:
            walk = Walk(part.network.variables, conditions, self.settings.seed)
        except Unsupported:
            return None
        for _ in range(slices):
            self.settings.budget.check()
            if walk.advance(WALK_SLICE):
                return part.widened(walk.values())
        return None

    def _checked(self, values: Values, constraints: Sequence[Constraint]) -> Verdict:
        if not all(constraint.holds(values) for constraint in (*self.background, *constraints)):
            raise wrong_answer("it breaks a constraint")
        return Verdict(values)


def _equated(broken: Constraint | None) -> dict[Variable, Variable]:
    """A broken `x != y` makes one variable of two."""
    match broken and broken.expression:
        case Operation(operator="!=", operands=(Variable() as x, Variable() as y)) if x.domain == y.domain:
            return {y: x}
    return {}
