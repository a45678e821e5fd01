"""The contract of a propagator."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.store import Store
from cspl.network.expression import Expression

Terms = Callable[[int], Expression]  # the ground expression that stands for a view
Wake = tuple[int, int, int]  # the kind of event, the view, and a tag for `react` or QUEUED


class Propagator:
    """Removes values that its relation rules out.

    It must fail when all its variables are fixed and the relation does not hold, unless it is `redundant`: that one
    adds strength to others, and runs only as often as it pays. Its own changes wake it like any other's.
    """

    def __init__(self, store: Store, scope: Sequence[int], cost: int = kinds.CHEAP, redundant: bool = False) -> None:
        self.store = store
        self.memory = self.store.memory
        self.scope = scope
        self.cost = cost
        self.redundant = redundant
        self.unfinished = False  # `react`, or a long run that stops short, may set this to be queued

    def wakes(self) -> list[Wake]:
        """What wakes it: AT_LEAST, a rise of the view's lower bound; EQUAL, its being fixed; DIFFERS, a new hole.

        By default, any change in the scope.
        """
        return [*self.on_bounds(self.scope), *[(kinds.DIFFERS, views.variable_of(x), kinds.QUEUED) for x in self.scope]]

    def on_bounds(self, watched: Sequence[int]) -> list[Wake]:
        return [(kinds.AT_LEAST, x ^ side, kinds.QUEUED) for x in watched for side in (0, 1)]

    def propagate(self) -> bool:
        """Filter, once at the start and then when it comes off the queue. False on failure."""
        raise NotImplementedError

    def react(self, tag: int) -> bool:
        """Filter at once after the event that it asked for with this tag."""
        raise NotImplementedError

    def explain(self, why: Explanation, note: int) -> bool:
        """State facts that imply what it inferred with this note. The domains of the whole scope always do."""
        for x in self.scope:
            why.domain(views.variable_of(x))
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        """What it enforces, for the evaluator to check explanations by. A note tells which, if it enforces many."""
        raise NotImplementedError

    def inequality(self, note: int) -> tuple[dict[int, int], int, list[tuple[int, int]]] | None:
        """The linear inequality behind this note, if there is one: coefficients by view, limit, and guards."""
        return None
