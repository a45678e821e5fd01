"""Describes a frame as a page would. The window and the recorded page both paint that."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import islice

from cspl.classic.accelerated.relations.split import relations_of
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint
from cspl.report.labels import value_text
from cspl.report.pictures.description import Figure, Listing
from cspl.report.pictures.figures import figures
from cspl.report.pictures.scene import Scene
from cspl.report.summary import shown_lines, shown_tables

from ..playback.frames import Frame
from ..playback.problem import Problem
from .marks import MOST_ARCS, marks_of

WIDEST_SPLIT = 64  # variables of a broken constraint that is searched for those that clash


class Scenes:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._parts_of = cache(lambda constraint: [relation.constraint for relation in relations_of(constraint)])

    def figures(self, frame: Frame, broken: Collection[Constraint] = ()) -> list[Figure]:
        """A solution on the way keeps the looks of the search, so that the picture holds still."""
        problem = self._problem
        if frame.solution is not None and problem.model is not problem.network:
            return self._with_outputs(Scene.of(problem.model_outline, frame.solution), frame)
        marks = {each.index: "conflict" for each in self._clashing(broken, frame.domains)} | marks_of(
            frame
        ).by_variable()
        is_searching = frame.solution is None or (frame.outcome is None and problem.method.has_tree)
        scene = Scene(
            problem.outline,
            frame.domains,
            is_searching=is_searching,
            marks=marks,
            guessed=frame.guessed,
            is_paged=False,
        )
        return self._with_outputs(scene, frame)

    def _with_outputs(self, scene: Scene, frame: Frame) -> list[Figure]:
        printed, shown = self._problem.output(frame.solution)
        lines = [(title, value_text(value)) for title, value in shown_lines(shown)]
        tables = [Figure("shown", "", [Listing(["", ""], lines)])] if lines else []
        for title, header, rows, _ in shown_tables(shown):
            heading, *texts = (list(map(value_text, row)) for row in [header, *rows])
            tables.append(Figure("shown", title, [Listing(heading, texts)]))
        return [*figures(scene, printed), *tables]

    def _clashing(self, broken: Collection[Constraint], domains: Sequence[Domain]) -> Iterator[Variable]:
        """Of an `alldiff`, only the pairs that are equal."""
        for constraint in islice(broken, MOST_ARCS):
            for part in self._parts_of(constraint) if len(constraint.scope) <= WIDEST_SPLIT else ():
                if not part.chunk([domains[variable.index].low for variable in part.scope]):
                    yield from part.scope
