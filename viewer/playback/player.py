"""Plays a search at the pace of whoever watches it."""

from __future__ import annotations

from math import ceil, inf
from threading import Thread
from time import monotonic

from cspl.classic import events

from .by_hand import Branch, BranchRecorder
from .frames import Frame
from .history import History
from .outcome import CLOSED
from .problem import Problem
from .recorder import Recorder
from .tree import TreeNode

SPEEDS = (0.5, 1, 2, 4, 8, 15, 30, 60, 120, 300, 1000, inf)  # steps a second
SHOW_SECONDS = 20  # how long it should take to decide every variable, at the speed that a problem starts with


def starting_speed(problem: Problem) -> float:
    return next(speed for speed in SPEEDS if speed >= max(1, problem.graph.vertex_count / SHOW_SECONDS))


class Player:
    """The search runs in a thread of its own, and waits whenever it is a little ahead of the frame that is shown."""

    def __init__(
        self, problem: Problem, speed: float, *, paused: bool = False, fine: bool = False, branch: Branch | None = None
    ) -> None:
        self.recorder = BranchRecorder(problem, self._receive, branch) if branch else Recorder(problem, self._receive)
        self.frame = self.recorder.frame
        self.history = History(self.frame)
        self.speed = speed
        self.paused = paused
        self.fine = fine  # whether a step is one REVISE*
        self._jumping = False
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
        self.recorder.wants_details = not self.is_rushing
        if self.is_rushing:
            self.history.allow()
            self.frame = self.history.after(self.frame, self.history.capacity, fine=False)
            self._jumping &= not self.frame.outcome
            return
        lead = 1
        if not self.paused:
            # A search that cannot keep up runs up no debt, which would be paid in a burst.
            lead = min(ceil(self.speed / 10), self.history.capacity // 2)
            self._owed = min(self._owed + seconds * self.speed, lead + 0.999)
        reached = self.history.after(self.frame, int(self._owed), self.fine)
        moved = reached.serial - self.frame.serial if self.fine else reached.step - self.frame.step
        self._owed = 0 if reached.outcome else max(0, self._owed - moved)
        self.frame = reached
        if self.fine:
            self.history.allow(serial=reached.serial + lead + int(self._owed))
        else:
            self.history.allow(step=reached.step + lead + int(self._owed))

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
            self.frame = self.history.before(self.frame, self.fine)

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
        # The last frame has the outcome, so playing on must lead to it again.
        before = 1 if self.frame.outcome else 0
        return self.frame._replace(
            event=event,
            domains=state.domains,
            step=self.frame.step - before,
            serial=self.frame.serial - before,
            g=node.depth,
            h=h,
            assumption=state.assumption,
            node=node,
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
