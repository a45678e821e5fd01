"""An assumption that the user makes: the search infers from it as from its own, and goes on below it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cspl.budget import Stopped
from cspl.classic import events
from cspl.classic.accelerated.backtrack import AcceleratedBacktracking
from cspl.classic.accelerated.stack import StackDepthFirst
from cspl.classic.domains import Domains
from cspl.classic.state import Draft, State
from cspl.network import build
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings, Statistics

from .frames import Frame
from .outcome import BRANCH_SEARCHED, Outcome
from .problem import Problem
from .recorder import Publish, Recorder
from .tally import Tally
from .tree import NodeEvent, TreeNode


class Branch(NamedTuple):
    """Where a run leaves an earlier one."""

    frame: Frame
    assumption: events.Assumption
    trend: Sequence[tuple[int, float]]  # of the earlier run


class _Gate:
    """An observer that hands events on only once it is opened."""

    def __init__(self, recorder: Recorder, opened_by: Callable[[object], bool]) -> None:
        self._recorder, self._opened_by = recorder, opened_by
        self._is_open = False

    @property
    def wants_details(self) -> bool:
        return self._is_open and self._recorder.wants_details

    def __call__(self, event: object) -> None:
        if self._is_open:
            self._recorder(event)
        else:
            self._is_open = self._opened_by(event)


class BranchRecorder(Recorder):
    """Its first step is the assumption. The search then takes the filtered state as its root.

    That search sees only a part of the problem, so its outcome is never `unsatisfiable` or `optimal`.
    """

    def __init__(self, problem: Problem, publish: Publish, branch: Branch) -> None:
        super().__init__(problem, publish)
        self._branch = branch
        self._root: TreeNode | None = None  # the node of the assumption, once it is filtered
        for point in branch.trend:
            if point[0] <= branch.frame.step:
                self.trend.add(point)
        self.frame = self._start = self._latest_visit = self._latest_step = self._first_frame(branch.frame)

    def run(self) -> Outcome:
        try:
            state = self._filter()
        except Stopped as stop:
            return self._end_unsearched(stop.reason)
        if state.failure:
            return self._end_unsearched(BRANCH_SEARCHED)
        return self._search(self._restricted(state.domains), _Gate(self, self._takes_over))

    def _first_frame(self, frame: Frame) -> Frame:
        """The frame that was clicked on, with a node of its own even if the search has not finished making one."""
        node = frame.node
        if node is None or frame.is_detail or frame.detour_from:
            h = sum(domain.size - 1 for domain in frame.domains)
            state = events.Node(frame.domains, frame.assumption, (), False, frame.g, h)
            node = self.tree.add(node, events.Visited(state, frame.work), 0)
            node.visited = 0
        if frame.outcome:  # it would end this run before it began
            state = node.event.node
            frame = frame._replace(event=events.Visited(state, frame.work), assumption=state.assumption)
        self._path = [node]
        return frame._replace(serial=0, best=(), best_values=None, node=node, detour_from=None)

    def _filter(self) -> State:
        """Make the assumption, and show it as a step."""
        before, assumption, network = self._branch.frame, self._branch.assumption, self.problem.network.feasible()
        method = self.problem.method
        settings = Settings(budget=self.budget, observer=self, inference=method.filtering, textbook=method.textbook)
        kind = StackDepthFirst if method.search == "depth-first" else AcceleratedBacktracking
        search = kind(network, settings, Statistics())
        for variable in {assumption.variable, *(earlier.variable for earlier, _ in before.assumptions)}:
            search.variables.assign(variable.index)
        spare_values = sum(domain.size - 1 for domain in before.domains)
        draft = search.reviser.assume(State(Draft(Domains.of(before.domains), spare_values)), assumption)
        is_filtered = isinstance(before.event, events.Visited | events.Generated | events.Backtracked)
        if not is_filtered:
            search.prepare(draft)
        if not draft.failure and (is_filtered or method.filtering != "gac"):
            search.infer(assumption.variable, draft)
        state = State(draft, assumption, 1)
        work = replace(before.work, nodes_generated=before.work.nodes_generated + 1, agenda_size=0)
        self(state.dead_end(network, work) if state.failure else events.Visited(state.node(state.spare_values), work))
        self._start, self._root = self.frame, self.frame.node
        return state

    def _restricted(self, domains: Domains) -> Network:
        network = self.problem.network
        kept = [
            Constraint(build.member(variable, domain), label="assumed")
            for variable, domain in zip(network.variables, domains, strict=True)
            if domain.size < variable.domain.size
        ]
        restricted = network.with_constraints([*kept, *network.constraints])
        restricted.objectives, restricted.preferences = network.objectives, network.preferences
        return restricted

    def _takes_over(self, event: object) -> bool:
        """Skip the making of the search's first root, which has been shown as the assumption."""
        if isinstance(event, events.Generated):
            return False
        if isinstance(event, events.Visited) and self._root:
            self._path = [self._root]
        else:
            self(event)
        return True

    def _new_node(self, event: NodeEvent) -> TreeNode:
        node = super()._new_node(event)
        node.by_hand = event.node.assumption is self._branch.assumption
        return node

    def _parent_at(self, depth: int) -> TreeNode | None:
        """An optimizing search starts again after each solution. Its later roots hang below the assumption."""
        return super()._parent_at(depth) or self._root

    def _in_all(self, work: events.Counts) -> events.Counts:
        if self._root is None:
            return work
        before = self._start.work
        generated = before.nodes_generated + max(0, work.nodes_generated - 1)
        return events.Counts(generated, before.nodes_expanded + work.nodes_expanded, work.agenda_size)

    def _end(self, outcome: Outcome) -> Outcome:
        counts = outcome.counts
        work = self._in_all(events.Counts(counts.nodes_generated, counts.nodes_expanded, 0))
        counts = replace(counts, nodes_generated=work.nodes_generated, nodes_expanded=work.nodes_expanded)
        outcome = replace(outcome, counts=replace(counts, path_length=self._start.g + counts.path_length))
        if outcome.status in ("unsatisfiable", "optimal"):
            status = "unknown" if outcome.solution is None else "satisfiable"
            outcome = replace(outcome, status=status, reason=BRANCH_SEARCHED)
        return super()._end(outcome)

    def _end_unsearched(self, reason: str) -> Outcome:
        counts = Tally(self.problem.graph).counts(self.frame)
        outcome = Outcome(self.problem.model, "unknown", counts, reason=reason)
        self._step(outcome, assumption=None)
        return outcome
