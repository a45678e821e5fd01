"""Holds one solver to the planted solutions: its inferences, its learned clauses and the rows of its program."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.engine import kinds
from cspl.engine.checking.explanations import ExplanationChecker
from cspl.engine.checking.witnesses import LostSolution, Witnesses
from cspl.engine.core.solver import Solver
from cspl.engine.core.store import Store
from cspl.engine.core.views import oriented
from cspl.engine.flatten.primitives import Meaning
from cspl.engine.posting.model import PostedModel
from cspl.engine.problem import Assignment, Problem
from cspl.engine.tuning import FOREVER

Point = Sequence[int]  # the value of flat variable x at x // 2


class SolverChecker:
    """Set it as a solver's `checker`. `spare` is another model of the problem, which works out the helpers' values."""

    def __init__(
        self, problem: Problem, witnesses: Witnesses, spare: Callable[[], PostedModel], explains: bool
    ) -> None:
        self.problem, self.witnesses = problem.without_ties(), witnesses
        self.explanations = ExplanationChecker() if explains else None
        ties = Problem(problem.domains, problem.tie_breakers)
        kept = [each for each in witnesses.of(problem) if ties.admits(each)]
        model = spare() if kept else None
        self.points = [(each, problem.cost_at(each), _point(model, each)) for each in kept if model is not None]

    def check_propagation(self, solver: Solver, failed: bool) -> None:
        """A point that meets all decisions must meet all that follows from them."""
        if self.explanations is not None:
            self.explanations(solver, failed)
        store = solver.store
        trail = [(solver.event(event), solver.level_of(event)) for event in range(store.event_count)]
        decisions = [event[:3] for event, level in trail if level > 0 and event[4] == kinds.DECIDED]
        for solution, point in self._live():
            if all(_holds(point, each) for each in decisions) and (failed or not _is_within(point, store)):
                raise LostSolution("propagation", solution)

    def check_clause(self, solver: Solver, clause: list[int]) -> None:
        for solution, point in self._live():
            if all(_holds(point, solver.literals.meaning(literal)) is False for literal in clause):
                raise LostSolution("a learned clause", solution)

    def check_row(self, columns: Sequence[Meaning], row: tuple[dict[int, int], int, int]) -> None:
        factors, least, most = row
        for solution, point in self._live():
            values = [point[x >> 1] if kind == kinds.NONE else _holds(point, (kind, x, at)) for kind, x, at in columns]
            if not least <= sum(factor * (values[column] or 0) for column, factor in factors.items()) <= most:
                raise LostSolution("a row of the linear program", solution)

    def excuse(self, values: Assignment) -> None:
        """A solution with these values has been listed, and is about to be ruled out."""
        self.points = [each for each in self.points if not values.items() <= each[0].items()]

    def _live(self) -> list[tuple[Assignment, Point]]:
        limit = self.witnesses.limits.get(self.problem)
        return [(solution, point) for solution, cost, point in self.points if limit is None or cost < limit]


def _holds(point: Point, meaning: Meaning) -> bool | None:
    """None for a variable that a strategy has added to its solver."""
    kind, view, value = meaning
    if view >> 1 >= len(point):
        return None
    own = oriented(view, point[view >> 1])
    return own == value if kind == kinds.EQUAL else own != value if kind == kinds.DIFFERS else own >= value


def _is_within(point: Point, store: Store) -> bool:
    ends = [store.bounds(2 * place) for place in range(len(point))]
    return all(ends[at][0] <= value <= ends[at][1] and store.contains(2 * at, value) for at, value in enumerate(point))


def _point(model: PostedModel, solution: Assignment) -> Point:
    """Values for the helper variables, of which flattening must have left some."""
    solver, store = model.solver, model.solver.store

    def completed(ranges: list[tuple[int, int, int]]) -> Point | None:
        level = store.level
        store.open_level()
        point: Point | None = None
        is_possible = all(store.set_lower(x, low, 0) and store.set_upper(x, high, 0) for x, low, high in ranges)
        if is_possible and solver.propagate(FOREVER) == kinds.CONSISTENT:
            views = list(range(0, store.view_count, 2))
            if (x := next((x for x in views if store.count(x) > 1), None)) is None:
                point = store.lows(views) if model.assignment().items() <= solution.items() else None
            else:
                low, high = store.bounds(x)
                point = completed([(x, low, (low + high) // 2)]) or completed([(x, (low + high) // 2 + 1, high)])
        solver.backtrack(level)
        return point

    given = [(x, solution[variable], solution[variable]) for variable, x in model.variables.items()]
    if solver.propagate(FOREVER) != kinds.CONSISTENT or (point := completed(given)) is None:
        raise LostSolution("flattening", solution)
    return point
