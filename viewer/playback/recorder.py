"""Runs a search, and turns its events into frames."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import lru_cache
from typing import Any

from cspl.budget import Budget
from cspl.classic import events
from cspl.classic.domains import Domains
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.search import Settings
from cspl.solving.driver import Request, Run

from .frames import Frame, Improved
from .outcome import Counts, Outcome
from .problem import Problem
from .sample import Sample

PLOTTED_POINTS = 300


class Recorder:
    """Hands each frame to `publish`, which may make the search wait. The last frame has the outcome."""

    def __init__(self, problem: Problem, publish: Callable[[Frame], None], budget: Budget | None = None) -> None:
        method = problem.method
        self.network = problem.network
        self.budget = budget or Budget(method.time_limit)
        self.frame = Frame(Domains.of(variable.domain for variable in self.network.variables))
        self.trend: Sample[tuple[int, float]] = Sample(PLOTTED_POINTS)  # h at each step
        self.wants_details = True  # a frame for each revision; the search is several times faster without
        self._publish = publish
        self._start = self._latest_visit = self._latest_step = self.frame
        self._assignment = Domains.of(())  # of a local search
        self._path: list[events.Node] = []  # the node that was visited last at each depth
        settings = Settings(
            seed=method.seed,
            budget=self.budget,
            inference=method.inference,
            variable=method.variable,
            value=method.value,
            observer=self,
        )
        self._run = Run(self.network, Request(method.search, settings), self._on_improvement)

    def run(self) -> Outcome:
        """The driver checks every solution with the evaluator before it hands it out."""
        solutions: list[Values] = []
        result = self._run.execute(solutions.append)
        counts = Counts(*(int(result.stats[field.name]) for field in fields(Counts)))
        solution = solutions[0] if solutions else None
        outcome = Outcome(self.network, result.status, counts, solution, result.objective, result.reason)
        work = events.Counts(counts.nodes_generated, counts.nodes_expanded, self.frame.work.agenda_size)
        if solution is not None:
            self._step(outcome, domains=_decided(solution), work=work, g=counts.path_length, h=0, assumption=None)
        else:
            final = self._final_state()
            self._step(outcome, domains=final.domains, work=work, g=final.g, h=final.h, assumption=None)
        return outcome

    def _final_state(self) -> Frame:
        """The state on which the counts of a search without a solution are measured, so that they fit the picture."""
        state = self._run.searches[-1].final_state() if self._run.searches else None
        if state is None:
            return self._start
        for frame in self._latest_step, self._latest_visit:
            if state == [domain.low if domain.size == 1 else None for domain in frame.domains]:
                return frame
        pairs = zip(state, self._start.domains, strict=True)
        return Frame([full if value is None else _only(value) for value, full in pairs])

    def __call__(self, event: object) -> None:
        match event:
            case events.Revised():
                assumption = self.frame.assumption if event.depth else None
                self._detail(event, domains=event.domains, g=event.depth, assumption=assumption)
            case events.Assumed():
                self._detail(event, domains=event.domains, g=event.depth, assumption=event.assumption)
            case events.Visited(node, work):
                self._path[node.g :] = [node]
                self._show(event, node, work)
                self._latest_visit = self.frame
            case events.DeadEnd(node, _, _, work):
                self._show(event, node, work)
            case events.Backtracked(_, depth) if 0 < depth <= len(self._path):
                self._show(event, self._path[depth - 1], self.frame.work)
            case events.Started(values, conflicts):
                self._assignment = _decided(values)
                self._move(event, conflicts, None)
            case events.Moved(variable, value, conflicts):
                self._assignment = self._assignment.updated({variable.index: _only(value)})
                self._move(event, conflicts, events.Assumption(variable, _only(value)))
        self.budget.check()

    def _on_improvement(self, objective: int) -> None:
        assert self._run.best is not None
        self._step(Improved(objective), domains=_decided(self._run.best[0]), h=0, assumption=None, best=objective)

    def _show(self, event: events.Event, node: events.Node, work: events.Counts) -> None:
        h = None if node.dead_end else node.h
        self._step(event, domains=node.domains, work=work, g=node.g, h=h, assumption=node.assumption)

    def _move(self, event: events.Event, conflicts: int, change: events.Assumption | None) -> None:
        statistics = self._run.statistics
        work = events.Counts(statistics.nodes_generated, statistics.nodes_expanded, 0)
        self._step(event, domains=self._assignment, work=work, g=statistics.path_length, h=conflicts, assumption=change)

    def _step(self, event: events.Event | Improved | Outcome, **changes: Any) -> None:
        before = self.frame
        frame = before._replace(event=event, step=before.step + 1, serial=before.serial + 1, **changes)
        self.frame = self._latest_step = frame
        if frame.h is not None and isinstance(event, events.Visited | events.Started | events.Moved):
            self.trend.add((frame.step, frame.h))
        self._publish(frame)

    def _detail(self, event: events.Event, **changes: Any) -> None:
        self.frame = self.frame._replace(event=event, serial=self.frame.serial + 1, h=None, **changes)
        self._publish(self.frame)


def _decided(values: Iterable[int]) -> Domains:
    return Domains.of(map(_only, values))


@lru_cache(maxsize=4096)
def _only(value: int) -> Domain:
    return Domain.between(value, value)
