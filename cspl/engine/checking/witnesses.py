"""Planted solutions. Every step must keep each of them, until a solution that is as good has been found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from cspl.engine.job import Job
from cspl.engine.problem import Assignment, Problem
from cspl.errors import InternalError

if TYPE_CHECKING:
    from cspl.engine.symmetry.permutations import Symmetry


class LostSolution(InternalError):
    def __init__(self, step: str, solution: Assignment) -> None:
        values = ", ".join(f"{variable.name} = {value}" for variable, value in solution.items())
        super().__init__(f"{step} loses the planted solution {values}")


class Witnesses:
    """With no solutions, as in an ordinary run, every check passes at once."""

    def __init__(self, solutions: Iterable[Assignment] = ()) -> None:
        self.solutions = list(solutions)
        self.limits: WeakKeyDictionary[Problem, int] = WeakKeyDictionary()  # the best cost that has been found

    def of(self, problem: Problem) -> list[Assignment]:
        """Those that are solutions of a problem, which may be a part of the whole or a narrower question."""
        parts = {tuple(map(each.get, problem.domains)): each for each in self.solutions}
        return [each for each in parts.values() if problem.admits(each)]

    def note_cost(self, problem: Problem, cost: int) -> None:
        if self.solutions:
            self.limits[problem.without_ties()] = cost

    def check_step(self, step: str, before: Problem, after: Sequence[Problem] | None) -> None:
        """Each must solve all problems that the step has made, and their costs add up to its own. None: refuted."""
        for each in self.of(before):
            costs = [None] if after is None else [part.cost_of(each) for part in after]
            if None in costs or sum(filter(None, costs)) != before.cost_at(each):
                raise LostSolution(step, each)

    def check_job(self, problem: Problem, job: Job) -> None:
        for each in self.of(problem):
            is_refuted = job.finished and job.solution is None
            if is_refuted or (job.bound is not None and problem.cost_at(each) < job.bound):
                raise LostSolution("a refutation" if is_refuted else f"the bound {job.bound}", each)

    def check_ties(self, problem: Problem, symmetries: Sequence[Symmetry]) -> None:
        """The symmetries must take each to a solution of its cost that the tie breakers keep, which is planted too."""
        ties = Problem(problem.domains, problem.tie_breakers)
        for planted in self.of(problem):
            orbit, seen = [planted], {tuple(planted.values())}
            for each in orbit:  # which grows meanwhile
                if ties.admits(each):
                    break
                for image in (symmetry.of_solution(each) for symmetry in symmetries):
                    if tuple(image.values()) not in seen:
                        seen.add(tuple(image.values()))
                        orbit.append(image)
            if not ties.admits(each) or problem.cost_of(each) != problem.cost_at(planted):
                raise LostSolution("a tie breaker", planted)
            if each not in self.solutions:
                self.solutions.append(each)
