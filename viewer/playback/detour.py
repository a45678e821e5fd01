"""Revisions in an order that the user picks.

GAC reaches the same domains in any order, so these are a detour: when no arc waits, the search goes on as before.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cspl.classic import events
from cspl.classic.accelerated.relations.split import relations_of
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.domains import Domains
from cspl.classic.state import Draft
from cspl.network.expression import Variable
from cspl.network.network import Constraint
from cspl.network.render import render
from cspl.network.search import Settings, Statistics

from .frames import Frame
from .problem import Problem


class Detour:
    def __init__(self, problem: Problem) -> None:
        self._network = problem.network.feasible()
        self._requeues = problem.method.filtering == "gac"
        self._reviser = AcceleratedReviser(self._network, Settings(), Statistics())

    def revise(self, frame: Frame, place: int) -> Frame:
        """The frame after revising the arc that waits at that place in the queue."""
        assert isinstance(frame.event, events.Filtering)
        waiting = list(frame.event.waiting)
        variable, constraint = waiting.pop(place)
        before = frame.domains[variable.index]
        draft = Draft(Domains.of(frame.domains))
        for relation in relations_of(constraint):
            if variable.index in relation.scope and not draft.failure:
                self._reviser.revise(variable.index, relation, draft)
        removed = before.difference(draft[variable.index])
        if removed and not draft.failure and self._requeues:
            waiting += self._new_arcs(variable, constraint, waiting)
        event = events.Revised(variable, constraint, removed, waiting, draft.snapshot(), frame.event.depth)
        return frame._replace(event=event, domains=event.domains, detour_from=frame)

    def _new_arcs(self, shrunk: Variable, cause: Constraint, waiting: Sequence[events.Arc]) -> list[events.Arc]:
        """The search has its own parts of each constraint, so they are matched by their text."""
        known = {(variable, self._text(each)) for variable, each in waiting if shrunk in each.scope}
        known |= {(variable, self._text(cause)) for variable in cause.scope}
        return [arc for arc in self._arcs_around(shrunk) if (arc.variable, self._text(arc.constraint)) not in known]

    def _arcs_around(self, variable: Variable) -> Iterator[events.Arc]:
        for relation in self._reviser.relations_on[variable.index]:
            constraint = relation.constraint
            yield from (events.Arc(other, constraint) for other in constraint.scope if other is not variable)

    def _text(self, constraint: Constraint) -> str:
        return render(constraint.expression, self._network)
