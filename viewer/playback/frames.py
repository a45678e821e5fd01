"""The moments of a search that can be drawn."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from cspl.classic import events
from cspl.classic.domains import Domains
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.numbers import Number
from cspl.solving.explaining.stepwise.step import Step

from .outcome import Outcome
from .passes import PassEvent
from .problem import Method
from .tree import TreeNode


@dataclass(frozen=True, slots=True)
class Improved:
    """An optimizing search has found a better solution, and the evaluator has checked it."""

    objectives: tuple[Number, ...]
    values: Values


Shown = events.Event | PassEvent | events.Rejected | Improved | Step | Outcome


class Frame(NamedTuple):
    """The state after an event. A frame is a step, or a detail of the filtering that leads to the next step."""

    domains: Sequence[Domain]
    event: Shown | None = None  # None before the search starts
    step: int = 0  # the steps up to here
    serial: int = 0  # the steps and details up to here
    work: events.Counts = events.Counts(0, 0, 0)
    g: int = 0
    h: float | None = None  # in local search, the conflicts
    assumption: events.Assumption | None = None
    best: tuple[Number, ...] = ()  # the objectives of the best solution so far
    temperature: float | None = None  # of annealing
    best_values: Values | None = None
    node: TreeNode | None = None  # of the search tree; for a detail, the parent of the one being made
    detour_from: Frame | None = None  # the frame before, if this is a hint or a revision that the user picked

    @property
    def is_by_hand(self) -> bool:
        """Whether it shows an assumption that the user made."""
        return self.node is not None and self.node.by_hand and self.assumption is self.node.event.node.assumption

    @property
    def is_detail(self) -> bool:
        return isinstance(self.event, events.Assumed | events.Filtering)

    @property
    def outcome(self) -> Outcome | None:
        """How the search ended, if this is the last frame."""
        return self.event if isinstance(self.event, Outcome) else None

    @property
    def deduction(self) -> Step | None:
        """The step of an explanation that it shows; at the end of one, how it ended."""
        explanation = self.outcome and self.outcome.explanation
        return self.event if isinstance(self.event, Step) else explanation.end if explanation else None

    @property
    def solution(self) -> Values | None:
        """The checked one that it shows."""
        return (
            self.event.values if isinstance(self.event, Improved) else self.outcome.solution if self.outcome else None
        )

    @property
    def assumptions(self) -> Iterator[tuple[events.Assumption, TreeNode | None]]:
        """Those that led here, the latest first, each with the node in which it was made."""
        node = self.node
        if self.is_detail and self.assumption:
            yield self.assumption, node
        while node:
            if assumption := node.event.node.assumption:
                yield assumption, node.parent
            node = node.parent

    @property
    def guessed(self) -> set[int]:
        """The variables that were given one of several values. Backtracking also assigns those that have just one."""
        pairs = ((assumption.variable.index, parent) for assumption, parent in self.assumptions)
        return {index for index, parent in pairs if parent is None or parent.event.node.domains[index].size > 1}

    def aside(self, **changes: Any) -> Frame:
        """Another state at the same place in the search. The last frame has the outcome, so it must still lie ahead."""
        before = 1 if self.outcome else 0
        return self._replace(step=self.step - before, serial=self.serial - before, **changes)

    def progress(self, method: Method) -> float | None:
        """What is plotted: h, the conflicts, the depth or the objective, whichever tells how the search is doing."""
        if method.explain or method.makes_passes:
            return None
        if method.shows_solutions_only:
            return float(max(-(10**300), min(self.best[0], 10**300))) if self.best else None
        if self.h in (inf, -inf):  # a student's own heuristic may say so
            return None
        return self.h if method.has_agenda or method.is_local else self.g


def changed_variables(before: Sequence[Domain], after: Sequence[Domain]) -> Sequence[int]:
    """Those whose domains may differ. Two states of one search share most of theirs, and those are not looked at."""
    if isinstance(before, Domains) and isinstance(after, Domains):
        return after.differences(before)
    return range(len(after))
