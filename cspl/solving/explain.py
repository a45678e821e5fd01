"""Finds a minimal set of constraints that cannot hold together.

It shrinks a set that is known to be unsatisfiable, so a stop at any moment leaves a true conflict. Whole statements go
first, then whole passes of loops, then variables, and single constraints last, each in blocks that are halved while
they turn out to be needed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.dense_subgraph import dense_subgraphs
from cspl.solving.driver import Request
from cspl.solving.explanation import Explanation
from cspl.solving.interruption import until_stopped
from cspl.solving.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE
from cspl.solving.subproblem import solve_part

Item = TypeVar("Item")

ROTATION_EFFORT = 200  # the most changes of one value that are tried on the variables of one constraint


class Explainer:
    """Explains one network. `conflict` is the smallest unsatisfiable set so far, and may be read meanwhile."""

    def __init__(self, network: Network, settings: Settings, background: Sequence[Constraint] = ()) -> None:
        self.model, self.network = network, network.feasible()
        self.solution: Values | None = None  # of all the constraints, if there is one
        self.request = Request(settings=settings)
        self.background = background
        self.conflict: list[Constraint] | None = None
        self._needed: set[Constraint] = set()  # each has a solution of all the others

    def explain(self) -> Explanation:
        if empty := [variable for variable in self.network.variables if not variable.domain]:
            return Explanation(UNSATISFIABLE, empty_domains=empty, network=self.model)
        reason = until_stopped(self._shrink)
        if self.conflict is None:
            return Explanation(UNKNOWN if reason else SATISFIABLE, reason=reason, network=self.model)
        return Explanation(UNSATISFIABLE, self.conflict, reason=reason, network=self.model)

    def is_refuted(self) -> bool:
        """Whether it is proved, within the budget, that the constraints conflict."""
        until_stopped(lambda: self._narrow_to(self.network.constraints))
        return self.conflict is not None

    def _shrink(self) -> None:
        suspects = dense_subgraphs(self.network, self.request.settings.budget)
        if not (any(map(self._narrow_to, suspects)) or self._narrow_to(self.network.constraints)):
            return
        for grouped in (_by_statement, _by_loop_value):
            self._drop_in_blocks(grouped(self._current), lambda group: group)
        uses = _uses(self._current)
        # The least constrained go first: they are the least likely to matter.
        self._drop_in_blocks(sorted(uses, key=lambda variable: len(uses[variable])), uses.__getitem__)
        self._drop_in_blocks(self._current[::-1], lambda constraint: [constraint])

    @property
    def _current(self) -> list[Constraint]:
        assert self.conflict is not None
        return self.conflict

    def _drop_in_blocks(self, items: list[Item], constraints_of: Callable[[Item], Iterable[Constraint]]) -> None:
        """Drop the constraints of each item that the conflict can do without."""
        blocks = [items]
        while blocks:
            self.request.settings.budget.check()
            block = [item for item in blocks.pop() if self._needed.isdisjoint(constraints_of(item))]
            if not block:
                continue
            dropped = {constraint for item in block for constraint in constraints_of(item)}
            rest = [constraint for constraint in self._current if constraint not in dropped]
            if len(rest) < len(self._current) and not self._narrow_to(rest) and len(block) > 1:
                middle = len(block) // 2
                blocks += [block[middle:], block[:middle]]

    def _narrow_to(self, constraints: list[Constraint]) -> bool:
        """Make these the conflict if they have no solution. If they have, see what that solution shows."""
        witness = solve_part(self.network, [*self.background, *constraints], self.request)
        if witness is None:
            self.conflict = constraints
        elif len(constraints) == len(self.network.constraints):
            self.solution = witness
        elif self.conflict is not None:
            kept = set(constraints)
            if culprit := _only_broken((each for each in self.conflict if each not in kept), witness):
                self._rotate(culprit, witness)
        return witness is None

    def _rotate(self, culprit: Constraint, witness: Values) -> None:
        """Model rotation. A constraint is needed if some assignment breaks it alone. Changing one value of that
        assignment often breaks just one other, which is then known to be needed without a search."""
        uses = _uses([*self.background, *self._current])
        self._needed.add(culprit)
        waiting = [(culprit, list(witness))]
        while waiting:
            self.request.settings.budget.check()
            culprit, values = waiting.pop()
            if sum(variable.domain.size for variable in culprit.scope) > ROTATION_EFFORT:
                continue
            for variable in culprit.scope:
                original = values[variable.index]
                for value in variable.domain:
                    values[variable.index] = value
                    other = _only_broken(uses[variable], values)
                    if other is not None and other not in self._needed and other not in self.background:
                        self._needed.add(other)
                        waiting.append((other, values.copy()))
                values[variable.index] = original


def _uses(constraints: Iterable[Constraint]) -> dict[Variable, list[Constraint]]:
    uses = defaultdict(list)
    for constraint in constraints:
        for variable in constraint.scope:
            uses[variable].append(constraint)
    return uses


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


def _only_broken(constraints: Iterable[Constraint], values: Values) -> Constraint | None:
    broken = (constraint for constraint in constraints if not constraint.holds(values))
    first = next(broken, None)
    return first if next(broken, None) is None else None
