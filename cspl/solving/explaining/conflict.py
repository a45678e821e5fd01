"""Finds a minimal set of constraints that cannot hold together.

It shrinks a set that is known to be unsatisfiable, so a stop at any moment leaves a true conflict. Whole statements go
first, then whole passes of loops, then variables, and single constraints last, each in blocks that are halved while
they turn out to be needed and doubled while they do not. A shortage is found by adding up, and a large one is left
whole.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from cspl.network.network import Constraint, Network
from cspl.network.open_domains import assumed_ends
from cspl.network.search import Settings
from cspl.solving.checker import InternalError
from cspl.solving.explaining.dense_subgraph import dense_subgraphs
from cspl.solving.explaining.explanation import Explanation, Total
from cspl.solving.explaining.rotation import rotate, uses_of
from cspl.solving.interruption import until_stopped
from cspl.solving.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE

Item = TypeVar("Item")

STREAK = 3  # blocks dropped in a row, from which on they grow
# Constraints of a total. A minimal part of a larger one is just short by a little, so that each step toward it is hard.
MOST_SHRUNK = 40


class Explainer:
    """Explains one network, with a `background` that always holds and is never named.

    `conflict` is the smallest unsatisfiable set so far, and may be read meanwhile.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings,
        background: Sequence[Constraint] = (),
        is_unsatisfiable: bool = False,
    ) -> None:
        from cspl.solving.explaining.oracle import Oracle  # which loads the engine

        self.model, self.network = network, network.feasible()
        self.budget, self.background = settings.budget, background
        self.conflict: Sequence[Constraint] | None = self.network.constraints if is_unsatisfiable else None
        self._total: Total | None = None
        self._is_whole = False  # the conflict is all that the total adds up
        self._oracle = Oracle(self.network, settings, background)
        self._needed: set[Constraint] = set()  # each has a solution of all the others

    def explain(self) -> Explanation:
        if empty := [variable for variable in self.network.variables if not variable.domain]:
            return Explanation(UNSATISFIABLE, empty_domains=empty, network=self.model)
        reason = until_stopped(self._shrink)
        if self.conflict is None:
            return Explanation(UNKNOWN if reason else SATISFIABLE, reason=reason, network=self.model)
        if assumption := assumed_ends(self.network.with_constraints(self.conflict), self.background):
            return Explanation(UNKNOWN, reason=assumption, network=self.model)
        found = Explanation(UNSATISFIABLE, self.conflict, reason=reason, network=self.model)
        return replace(found, total=self._total, is_whole=self._is_whole)

    def is_refuted(self) -> bool:
        """Whether it is proved, within the budget, that the constraints conflict."""
        until_stopped(self._refute)
        return self.conflict is not None

    def _refute(self) -> None:
        from cspl.solving.explaining.totals import find_total

        if found := find_total(self.network, self.background, self.budget):
            self.conflict, self._total = found
            return
        whole = [self.network.constraints] if self.conflict is None else []
        for constraints in chain(dense_subgraphs(self.network, self.budget), whole):
            if self._oracle.solve(constraints).solution is None:
                self.conflict = constraints
                return

    def _shrink(self) -> None:
        self._refute()
        if self.conflict is None:
            return
        if self._total is not None and len(self.conflict) > MOST_SHRUNK and not self._oracle.is_easy(self.conflict):
            self._is_whole = True
            return
        for grouped in (_by_statement, _by_loop_value):
            self._drop_in_blocks(grouped(self._current), lambda group: group)
        uses = uses_of(self._current)
        # The least constrained go first: they are the least likely to matter.
        self._drop_in_blocks(sorted(uses, key=lambda variable: len(uses[variable])), uses.__getitem__)
        self._drop_in_blocks(list(reversed(self._current)), lambda constraint: [constraint])

    @property
    def _current(self) -> Sequence[Constraint]:
        assert self.conflict is not None
        return self.conflict

    def _drop_in_blocks(self, items: list[Item], constraints_of: Callable[[Item], Collection[Constraint]]) -> None:
        """Drop the constraints of each item that the conflict can do without."""
        waiting, members = deque(items), set(self._current)
        width, streak = len(items), 0
        while waiting:
            self.budget.check()
            block: list[Item] = []
            while waiting and len(block) < width:
                own = constraints_of(item := waiting.popleft())
                if self._needed.isdisjoint(own) and not members.isdisjoint(own):
                    block.append(item)
            if block and self._drop({each for item in block for each in constraints_of(item) if each in members}):
                streak, members = streak + 1, set(self._current)
                width = 2 * width if streak >= STREAK else width
            else:
                waiting.extendleft(reversed(block) if len(block) > 1 else ())
                streak, width = 0, max(1, len(block) // 2)

    def _drop(self, dropped: set[Constraint]) -> bool:
        """Drop these if the others have no solution. If they have, see what that solution shows."""
        verdict = self._oracle.solve_without(self._current, dropped, self._needed)
        if (witness := verdict.solution) is None:
            self.conflict = verdict.core
            return True
        broken = [each for each in self._current if each in dropped and not each.holds(witness)]
        if not broken:
            raise InternalError("a set of constraints that was refuted has a solution")
        rotate(self._current, self.background, broken, witness, self._needed, self.budget)
        return False


def _by_statement(constraints: Iterable[Constraint]) -> list[list[Constraint]]:
    """What each statement in a loop has made, the most first."""
    groups = defaultdict(list)
    for constraint in constraints:
        if constraint.bindings and constraint.span:
            groups[constraint.span.start].append(constraint)
    return sorted(groups.values(), key=len, reverse=True)


def _by_loop_value(constraints: Iterable[Constraint]) -> list[list[Constraint]]:
    """The constraints that speak of one thing, such as `day = Mon`, in whichever loop.

    A thing that many statements speak of comes first, since a conflict tends to be about a few such things.
    """
    groups = defaultdict(list)
    for constraint in constraints:
        for name, value in constraint.bindings:
            groups[name, str(value)].append(constraint)
    return sorted(groups.values(), key=lambda group: (len(_by_statement(group)), len(group)), reverse=True)
