"""Runs a search, and turns its events into frames and a tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from cspl.budget import Budget
from cspl.classic import events
from cspl.classic.domains import Domains
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.solving.driver import Run

from .frames import Frame, Improved, Shown
from .history import capacity_for
from .outcome import Counts, Outcome
from .passes import Passes
from .problem import Problem
from .sample import Sample
from .tree import NodeEvent, SearchTree, TreeNode

PLOTTED_POINTS = 300

Publish = Callable[[Frame], None]


class Recorder:
    """Hands each frame to `publish`, which may make the search wait. The last frame has the outcome."""

    _run: Run

    def __init__(self, problem: Problem, publish: Publish, budget: Budget | None = None) -> None:
        self.problem = problem
        self.budget = budget or Budget(problem.method.time_limit)
        self.frame = Frame(Domains.of(variable.domain for variable in problem.network.variables))
        self.trend: Sample[tuple[int, float]] = Sample(PLOTTED_POINTS)  # the progress at each step
        self.tree = SearchTree(2 * capacity_for(self.frame))
        self.wants_details = True  # a frame for each revision; the search is several times faster without
        self._publish = publish
        self._start = self._latest_visit = self._latest_step = self.frame
        self._assignment = Domains.of(())  # of a local search
        self._passes = Passes(problem.graph, Domains.of(self.frame.domains))
        self._path: list[TreeNode] = []  # the node that was visited last at each depth
        self._agenda: dict[events.Node, TreeNode] = {}
        self._solved: TreeNode | None = None

    def run(self) -> Outcome:
        return self._search(self.problem.network, self)

    def _search(self, network: Network, observer: Callable[[object], None]) -> Outcome:
        """The driver checks every solution with the evaluator before it hands it out."""
        request = self.problem.method.request(self.budget, observer)
        self._run = Run(network, request, lambda objective: self._on_improvement())
        solutions: list[Values] = []
        result = self._run.execute(solutions.append)
        counts = Counts(*(int(result.stats[field.name]) for field in fields(Counts)))
        solution = solutions[0] if solutions else None
        return self._end(Outcome(self.problem.model, result.status, counts, solution, self.frame.best, result.reason))

    def _end(self, outcome: Outcome) -> Outcome:
        counts = outcome.counts
        work = events.Counts(counts.nodes_generated, counts.nodes_expanded, self.frame.work.agenda_size)
        if outcome.solution is None:
            final = self._final_state()
        else:
            final = Frame(decided(outcome.solution), g=counts.path_length, h=0, node=self._solved)
            outcome = replace(outcome, solution=self.problem.restored(outcome.solution))
        node = final.node or self.frame.node
        self._step(outcome, domains=final.domains, work=work, g=final.g, h=final.h, assumption=None, node=node)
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
            case events.Queued(depth=depth) | events.Revised(depth=depth):
                self._detail(event, depth, self.frame.assumption if depth else None)
            case events.Assumed(assumption, depth):
                self._detail(event, depth, assumption)
            case events.Generated(node):
                self._agenda[node] = self._new_node(event)
            case events.Visited(node):
                visited = self._agenda.pop(node, None) or self._new_node(event)
                self._path[node.g :] = [visited]
                self._visit(event, visited)
                self._latest_visit = self.frame
            case events.Skipped() if self._path:
                self._path[-1].skipped = event
            case events.DeadEnd():
                self._visit(event, self._new_node(event))
            case events.Backtracked(_, depth) if 0 < depth <= len(self._path):
                self._show(event, self._path[depth - 1], self.frame.work)
            case events.Solved() if self._path:
                self._solved = self._path[-1]
                self._solved.solved = self.frame.serial + 1
                self._agenda.clear()  # a search that goes on starts again from the root
            case events.Planned() | events.Conditioned() | events.PassedUp() | events.PassedDown():
                self._step(event, domains=self._passes.after(event), work=self._work(), assumption=None)
            case events.Cooled(temperature):
                self.frame = self.frame._replace(temperature=temperature)
            case events.Rejected(temperature=temperature):
                self._step(event, work=self._work(), assumption=None, temperature=temperature)
            case events.Started(values, conflicts):
                self._assignment = decided(values)
                self._move(event, conflicts, None)
            case events.Moved(variable, value, conflicts):
                self._assignment = self._assignment.updated({variable.index: _only(value)})
                self._move(event, conflicts, events.Assumption(variable, _only(value)))
        self.budget.check()

    def _on_improvement(self) -> None:
        assert self._run.best is not None
        values, best = self._run.best.values, tuple(self._run.best.objectives)
        work = self._work() if self.problem.method.shows_solutions_only else self.frame.work
        event = Improved(best, self.problem.restored(values))
        self._step(event, domains=decided(values), work=work, h=0, assumption=None, best=best, best_values=event.values)

    def _work(self) -> events.Counts:
        statistics = self._run.statistics
        return events.Counts(statistics.nodes_generated, statistics.nodes_expanded, 0)

    def _parent_at(self, depth: int) -> TreeNode | None:
        """The node whose child is being made at this depth."""
        return self._path[depth - 1] if 0 < depth <= len(self._path) else None

    def _new_node(self, event: NodeEvent) -> TreeNode:
        return self.tree.add(self._parent_at(event.node.g), event, self.frame.serial + 1)

    def _visit(self, event: events.Visited | events.DeadEnd, node: TreeNode) -> None:
        node.visited = min(node.visited, self.frame.serial + 1)
        self._show(event, node, self._in_all(event.counts))

    def _in_all(self, work: events.Counts) -> events.Counts:
        """The work to show, given that of the search that is running."""
        return work

    def _show(self, event: events.Event, node: TreeNode, work: events.Counts) -> None:
        state = node.event.node
        h = None if state.dead_end else state.h
        self._step(event, domains=state.domains, work=work, g=node.depth, h=h, assumption=state.assumption, node=node)

    def _move(self, event: events.Event, conflicts: int, change: events.Assumption | None) -> None:
        moves = self._run.statistics.path_length
        self._step(event, domains=self._assignment, work=self._work(), g=moves, h=conflicts, assumption=change)

    def _step(self, event: Shown, **changes: Any) -> None:
        before = self.frame
        frame = before._replace(event=event, step=before.step + 1, serial=before.serial + 1, **changes)
        self.frame = self._latest_step = frame
        if (progress := frame.progress(self.problem.method)) is not None and not frame.outcome:
            self.trend.add((frame.step, progress))
        self._publish(frame)

    def _detail(
        self, event: events.Assumed | events.Filtering, depth: int, assumption: events.Assumption | None
    ) -> None:
        parent = self._parent_at(depth)
        self.frame = self.frame._replace(
            event=event,
            serial=self.frame.serial + 1,
            domains=event.domains,
            g=parent.depth + 1 if parent else 0,
            h=None,
            assumption=assumption,
            node=parent,
        )
        self._publish(self.frame)


def decided(values: Iterable[int]) -> Domains:
    return Domains.of(map(_only, values))


@lru_cache(maxsize=4096)
def _only(value: int) -> Domain:
    return Domain.between(value, value)
