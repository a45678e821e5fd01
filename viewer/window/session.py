"""What the window holds: one problem, its search, and a notice."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from cspl.budget import Budget, Stopped
from cspl.classic.events import Assumption, DeadEnd
from cspl.errors import Error
from cspl.network.domain import Domain

from ..drawing.overlays import Notice
from ..drawing.palette import ALARM
from ..drawing.screen import Key, Screen
from ..export.pictures import save_numbered_png
from ..layout.camera import Pixel
from ..playback.by_hand import Branch
from ..playback.deductions import Hint
from ..playback.frames import Frame
from ..playback.outcome import CLOSED, Outcome
from ..playback.player import Player, starting_speed
from ..playback.problem import Input, Problem

NOTICE_SECONDS = 3


class Session:
    """A file is loaded in a thread, and replaces the problem only if it is good."""

    def __init__(
        self, problem: Problem, size: Pixel, keys: Callable[[Problem], Sequence[Key]], report: Callable[[Outcome], None]
    ) -> None:
        self.screen = Screen(problem, size, keys(problem))
        self.player = Player(problem, starting_speed(problem))
        self._left: list[Player] = []  # the runs that were left for an assumption by hand; they wait to be gone back to
        self.notice: Notice | None = None
        self._notice_age = 0.0
        self._hint: Hint | None = None  # that is being looked for
        self._keys = keys
        self._report = report
        self._reported: list[Outcome] = []  # of the runs that can still be shown
        self._wanted = problem.input  # being loaded, or else shown
        self._loading: Budget | None = None
        self._loaded: SimpleQueue[tuple[Budget, Problem | Exception]] = SimpleQueue()

    @property
    def problem(self) -> Problem:
        return self.screen.problem

    @property
    def is_loading(self) -> bool:
        return self._loading is not None

    @property
    def takes_assumptions(self) -> bool:
        frame = self.player.frame
        return (
            self.problem.is_plain
            and self.player.is_at_rest
            and not isinstance(frame.event, DeadEnd)
            and all(frame.domains)
        )

    def advance(self, seconds: float) -> None:
        while not self._loaded.empty():
            budget, loaded = self._loaded.get()
            if budget is self._loading:
                self._finish_loading(loaded)
        self.player.advance(seconds)
        if self._hint:
            self._await_hint(self._hint)
        if self.player.failure:
            self._complain(self.player.failure)
            self.player.failure = None
        if self.player.frame.outcome:
            self._tell(self.player.frame.outcome)
        self._notice_age += seconds
        if self.notice and self._notice_age > self.notice.seconds:
            self.notice = None

    def restart(self, speed: float | None = None) -> None:
        old = self.player
        self.stop()
        self._reported.clear()
        self.player = Player(self.problem, speed or old.speed, paused=old.paused, fine=old.fine)

    def click(self, pixel: Pixel) -> None:
        """On a node of the tree, go there. On a waiting arc, revise it. On a value that is left, assume it."""
        frame, vertex, variables = self.player.frame, self.screen.point_at(pixel), self.problem.network.variables
        if node := self.screen.node_at(pixel):
            self.player.go_to(node)
        elif (place := self.screen.arc_at(frame, pixel)) is not None:
            self.player.revise(place)
        elif vertex is None or vertex >= len(variables) or not self._is_unassigned(vertex) or not self.problem.is_plain:
            return
        elif not self.player.is_at_rest:
            self.say("Pause with Space to make an assumption by hand.")
        elif not self.takes_assumptions:
            self.say("This is a dead end. Step back, or undo, to assume something else.")
        elif frame.domains[vertex].size == 1:
            self.assume(Assumption(variables[vertex], frame.domains[vertex]))
        elif (value := self.screen.value_at(frame, pixel)) is None:
            self.say("Click on one of the values that it has left, where those are drawn one by one.")
        else:
            self.assume(Assumption(variables[vertex], Domain.between(value, value)))

    def _is_unassigned(self, vertex: int) -> bool:
        """Without GAC, nothing follows from a variable's last value until it is assigned."""
        frame = self.player.frame
        if frame.domains[vertex].size != 1 or self.problem.method.filtering == "gac" or frame.solution is not None:
            return frame.domains[vertex].size > 1
        return all(assumption.variable.index != vertex for assumption, _ in frame.assumptions)

    def assume(self, assumption: Assumption) -> None:
        old = self.player
        old.pause()
        self._left.append(old)
        branch = Branch(old.frame, assumption, list(old.recorder.trend.items))
        self.player = Player(self.problem, old.speed, paused=True, fine=old.fine, branch=branch)
        self.player.step_forward()

    def ask_hint(self) -> None:
        self.player.pause()
        if self._hint is None:
            self._hint = Hint(self.problem, self.player.frame)
            self.notice = Notice("Looking for the simplest deduction…")

    def _await_hint(self, hint: Hint) -> None:
        """A hint for a state that is no longer shown is dropped."""
        answer, is_wanted = hint.answer, hint.asked_at is self.player.frame
        if answer is None and is_wanted:
            return
        hint.stop()
        self._hint = self.notice = None
        if is_wanted and isinstance(answer, Stopped):
            self.say(f"No hint: {answer.reason}.")
        elif is_wanted and isinstance(answer, Exception):
            self._complain(answer)
        elif is_wanted and isinstance(answer, Frame):
            self.player.frame = answer

    def undo(self) -> None:
        """Take back a hint, or else the latest assumption by hand and all the search below it."""
        if self.player.frame.detour_from:
            self.player.step_back()
        elif self._left:
            self.player.stop()
            self.player = self._left.pop()
        else:
            self.say("No assumption was made by hand. Pause, and click on a value of an undecided variable.")

    def stop(self, reason: str = CLOSED) -> None:
        for player in [self.player, *self._left]:
            player.stop(reason)
        self._left.clear()
        if self._hint:
            self._hint.stop()

    def change_k(self, change: int) -> None:
        best = self.player.frame.best
        known = self._wanted.k, self.problem.k, int(best[0]) if best and self.problem.asks_fewest_colors else None
        k = next((k for k in known if k is not None), None)
        if k is None and self.problem.asks_fewest_colors:
            k = self.problem.network.variables[0].domain.size
        if k is not None and k + change >= 1:
            self._load(self._wanted.with_k(k + change))

    def ask_fewest_colors(self) -> None:
        self._load(self._wanted.with_k(None))

    def open(self, file: str) -> None:
        """A graph keeps the K of the last one. The other options belonged to that file."""
        self._load(Input(file), self._wanted.k)

    def save_picture(self) -> None:
        picture = self.screen.draw(self.player.frame, self.player.recorder.trend.items)
        stem = Path(self.problem.network.name).stem.strip("<>")
        try:
            self.say(f"Saved {save_numbered_png(picture, stem)}")
        except Error as error:
            self._complain(error)

    def say(self, text: str) -> None:
        self.notice, self._notice_age = Notice(text, seconds=NOTICE_SECONDS), 0

    def close(self, reason: str) -> Outcome:
        """Stop all work, and report how the search ended, or else the frame that is shown."""
        outcome = self.player.history.latest.outcome
        self.stop(reason)
        if self._loading:
            self._loading.stop(reason)
        if outcome is None:
            # The engine does not wait for the watcher, and what it has found is worth keeping.
            frame = self.player.history.latest if self.problem.method.shows_solutions_only else self.player.frame
            status, counts = "satisfiable" if frame.best else "unknown", self.screen.tally.counts(frame)
            outcome = Outcome(self.problem.model, status, counts, frame.best_values, frame.best, reason)
        self._tell(outcome)
        return outcome

    def _tell(self, outcome: Outcome) -> None:
        if not any(outcome is each for each in self._reported):
            self._reported.append(outcome)
            self._report(outcome)

    def _complain(self, failure: Exception) -> None:
        """Bad input is shown. Anything else is a fault of ours, and ends the program."""
        if not isinstance(failure, Error | MemoryError):
            raise failure
        self.notice = Notice(f"{str(failure) or 'error: out of memory'}\nPress any key.", ALARM)

    def _load(self, input: Input, k_for_a_graph: int | None = None) -> None:
        if self._loading:
            self._loading.stop("another file is wanted")
        self._wanted, self._loading = input, Budget()
        self.notice = Notice(f"Loading {Path(input.file).name}…")
        arguments = input, k_for_a_graph, self.problem, self._loading
        Thread(target=self._read, args=arguments, name="loader", daemon=True).start()

    def _read(self, input: Input, k_for_a_graph: int | None, old: Problem, budget: Budget) -> None:
        try:
            problem = Problem.load(input, old.method, budget, old)
            if k_for_a_graph is not None and problem.asks_fewest_colors and problem.is_graph_file:
                problem = Problem.load(input.with_k(k_for_a_graph), old.method, budget, problem)
            self._loaded.put((budget, problem))
        except Stopped:
            pass
        except Exception as failure:
            self._loaded.put((budget, failure))

    def _finish_loading(self, loaded: Problem | Exception) -> None:
        self._loading, self.notice = None, None
        if isinstance(loaded, Exception):
            self._complain(loaded)
        else:
            old = self.screen
            self.screen = Screen(loaded, old.surface.get_size(), self._keys(loaded))
            if old.shows_tree and loaded.method.has_tree:
                self.screen.toggle_tree()
            same_graph = loaded.is_a_graph and old.shows_graph and loaded.layout is old.problem.layout
            if same_graph:
                self.screen.canvas.look(old.canvas.camera)
            self.restart(None if same_graph else starting_speed(loaded))
        self._wanted = self.problem.input
