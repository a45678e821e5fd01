"""Plays a search at the pace of whoever watches it."""

from __future__ import annotations

from functools import cached_property
from math import ceil, inf
from threading import Thread
from time import monotonic

from cspl.classic import events

from .by_hand import Branch, BranchRecorder
from .deductions import DeductionRecorder
from .detour import Detour
from .frames import Frame
from .history import History
from .outcome import CLOSED
from .problem import Problem
from .recorder import Recorder
from .tree import TreeNode

SPEEDS = (0.5, 1, 2, 4, 8, 15, 30, 60, 120, 300, 1000, inf)  # steps a second
SHOW_SECONDS = 20  # how long it should take to decide every variable, at the speed that a problem starts with
PATIENCE = 0.5  # seconds that a step may be late
SOLUTIONS_SPEED = 4  # at which a search starts that shows only its solutions
LONGEST_LAG = 1.5  # seconds, in which the solutions that have piled up are shown


def starting_speed(problem: Problem) -> float:
    if problem.method.explain:
        return SPEEDS[0]
    if problem.method.shows_solutions_only:
        return SOLUTIONS_SPEED
    return next(speed for speed in SPEEDS if speed >= max(1, problem.graph.vertex_count / SHOW_SECONDS))


class Player:
    """The search runs in a thread of its own, and waits whenever it is a little ahead of the frame that is shown."""

    def __init__(
        self, problem: Problem, speed: float, *, paused: bool = False, fine: bool = False, branch: Branch | None = None
    ) -> None:
        whole = DeductionRecorder if problem.method.explain else Recorder
        self.recorder = BranchRecorder(problem, self._receive, branch) if branch else whole(problem, self._receive)
        self.frame = self.recorder.frame
        self.history = History(self.frame)
        self.speed = speed
        self.paused = paused
        self.fine = fine  # whether a step is one REVISE*
        self._jumping = False
        self._late = 0.0  # seconds for which the next step has been overdue
        self._owed = 0.0  # steps that were asked for and are not yet shown
        self.failure: Exception | None = None  # what the search raised, such as its refusal of the problem
        self.thread = Thread(target=self._search, name="search", daemon=True)
        self.thread.start()

    @property
    def is_rushing(self) -> bool:
        return not self.paused and (self._jumping or self.speed == inf)

    @property
    def is_at_rest(self) -> bool:
        return self.paused or self.frame.outcome is not None

    def advance(self, seconds: float) -> None:
        """Let some time pass."""
        self._move_on(seconds)
        tree = self.recorder.tree
        tree.shown = max(tree.shown, self.frame.serial)

    def _move_on(self, seconds: float) -> None:
        # Revisions are kept in case they are asked for, unless they make the steps too slow.
        self._late += seconds * (self._owed >= 1 and not self.fine)
        self.recorder.wants_details = not self.is_rushing and (self.fine or self._late < PATIENCE)
        if self.is_rushing:
            self.history.allow()
            self.frame = self.history.after(self.frame, self.history.capacity, fine=False)
            self._jumping &= not self.frame.outcome
            return
        if self.frame.detour_from and self.frame.is_detail and self.fine:
            self._follow_detour(seconds)
            return
        if self.recorder.problem.method.shows_solutions_only and not self.paused:
            self._follow_solutions(seconds)
            return
        lead = 1
        if not self.paused:
            # A search that cannot keep up runs up no debt, which would be paid in a burst.
            lead = min(ceil(self.speed / 10), self.history.capacity // 2)
            self._owed = min(self._owed + seconds * self.speed, lead + 0.999)
        reached = self.history.after(self.frame, int(self._owed), self.fine)
        moved = reached.serial - self.frame.serial if self.fine else reached.step - self.frame.step
        self._owed = 0 if reached.outcome else max(0, self._owed - moved)
        if moved and self._late < PATIENCE:
            self._late = 0
        self.frame = reached
        if self.fine:
            self.history.allow(serial=reached.serial + lead + int(self._owed))
        else:
            self.history.allow(step=reached.step + lead + int(self._owed))

    def _follow_solutions(self, seconds: float) -> None:
        """The search does not wait, and each solution is shown for a moment."""
        self.history.allow()
        waiting = self.history.latest.step - self.frame.step
        self._owed += seconds * max(self.speed, waiting / LONGEST_LAG)
        self.frame = self.history.after(self.frame, int(min(self._owed, waiting)), fine=False)
        self._owed = self._owed % 1 if waiting else min(self._owed, 1)

    def _follow_detour(self, seconds: float) -> None:
        self.history.allow(step=self.frame.step + 1)
        self._owed = min(self._owed + seconds * self.speed * (not self.paused), self.history.capacity)
        if self._owed >= 1:
            frame, event = self.frame, self.frame.event
            goes_on = isinstance(event, events.Filtering) and event.waiting and all(frame.domains)
            self.frame = self._detour.revise(frame, 0) if goes_on else self.history.after_revisions(frame) or frame
            self._owed = max(0, self._owed - (self.frame is not frame)) if self.paused else self._owed % 1

    @cached_property
    def _detour(self) -> Detour:
        return Detour(self.recorder.problem)

    def revise(self, place: int) -> None:
        """Pause, and revise the arc that waits at that place in the queue."""
        self.pause()
        self.fine = True
        self.frame = self._detour.revise(self.frame, place)

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        self._jumping, self._owed = False, 0

    def pause(self) -> None:
        """Stay at this frame, and let the search make no more than one step ahead."""
        self.paused, self._jumping, self._owed = True, False, 0
        self.advance(0)

    def toggle_fine(self) -> None:
        self.fine = not self.fine
        self._jumping, self._owed = False, 0

    def step_forward(self) -> None:
        if not self.paused:
            self.toggle_pause()
        self._owed = min(self._owed + 1, self.history.capacity // 2)

    def step_back(self) -> None:
        if not self.paused:
            self.toggle_pause()
        if self._owed >= 1:
            self._owed -= 1
        else:
            self.frame = self.frame.detour_from or self.history.before(self.frame, self.fine)

    def go_to(self, node: TreeNode) -> None:
        """Pause at the step that visited the node. If there is none to go back to, show its state and stay in place."""
        self.pause()
        step = self.history.step_at(node.visited) if node.tree is self.recorder.tree and not node.is_waiting else None
        self.frame = step or self._aside(node)

    def _aside(self, node: TreeNode) -> Frame:
        event, state = node.event, node.event.node
        if isinstance(event, events.Generated) and not node.is_waiting:
            event = events.Visited(state, self.frame.work)
        h = None if state.dead_end else state.h
        return self.frame.aside(
            event=event,
            domains=state.domains,
            g=node.depth,
            h=h,
            assumption=state.assumption,
            node=node,
            detour_from=None,
        )

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]
        self._jumping = False

    def jump_to_end(self) -> None:
        self.paused, self._jumping = False, True

    def stop(self, reason: str = CLOSED) -> None:
        """End the search, without waiting for it."""
        self.recorder.budget.stop(reason)
        self.history.allow()

    def _search(self) -> None:
        try:
            self._wait_while_ahead()
            self.recorder.run()
        except Exception as failure:
            self.failure = failure

    def _receive(self, frame: Frame) -> None:
        self.history.add(frame)
        if self.history.is_ahead() and not frame.outcome:
            self._wait_while_ahead()

    def _wait_while_ahead(self) -> None:
        began = monotonic()
        self.history.wait_while_ahead()
        self.recorder.budget.deadline += monotonic() - began  # the time limit is on searching, not on watching
