"""The search for one solution, or for the best."""

from __future__ import annotations

from cspl.engine.problem import Assignment
from cspl.errors import InternalError


class Job:
    """Call `advance` until it is `finished`. Then `solution` is optimal, or None if there is no solution."""

    def __init__(self) -> None:
        self.finished = False
        self.work = 0
        self.solution: Assignment | None = None  # the best so far; a better one is a new object
        self.cost = 0
        self.bound: int | None = None  # no solution costs less

    def advance(self) -> None:
        """Work for about a millisecond."""
        raise NotImplementedError

    def adopt(self, solution: Assignment, cost: int) -> bool:
        """Take a solution, wherever it comes from, if it is better than the best. Only a portfolio can."""
        raise NotImplementedError

    def finish(self) -> None:
        """A solution below a bound that was proved shows that some proof is false, so no answer may rest on any."""
        if self.solution is not None and self.bound is not None and self.cost < self.bound:
            raise InternalError(
                f"the search proved that no solution costs under {self.bound}, and one costs {self.cost}"
            )
        self.finished = True
        self.bound = self.cost
