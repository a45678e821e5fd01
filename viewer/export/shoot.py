"""Draws a search to files, with no window."""

from __future__ import annotations

from dataclasses import replace

from cspl.budget import Budget
from cspl.solving.interruption import Watchdog

from ..drawing.screen import Screen
from ..playback.deductions import DeductionRecorder
from ..playback.frames import Frame
from ..playback.outcome import STEP_REACHED, Outcome
from ..playback.problem import Problem
from ..playback.recorder import Recorder
from ..playback.sample import Sample
from ..playback.tally import Tally
from .gif import save_gif
from .pictures import save_png
from .steps_page import StepsPage

RECORDING_SIZE = 960, 600
MOST_RECORDED_FRAMES = 160


class Shoot:
    """Runs a search to its end or to a step, and keeps an even sample of the steps on the way."""

    def __init__(
        self, problem: Problem, step: int | None, budget: Budget, shows_graph: bool, page: StepsPage | None
    ) -> None:
        self._shows_graph = shows_graph
        self._page = page
        self._problem = problem
        self._step = step
        self._reel: Sample[Frame] = Sample(MOST_RECORDED_FRAMES)
        self._recorder = (DeductionRecorder if problem.method.explain else Recorder)(problem, self._receive, budget)
        self._recorder.wants_details = page is not None
        self._last = self._recorder.frame

    def run(self) -> Outcome:
        self._keep(self._last)
        with Watchdog(self._recorder.budget):
            outcome = self._recorder.run()
        if self._last.outcome or outcome.reason != STEP_REACHED:
            return outcome
        return replace(outcome, counts=Tally(self._problem.graph).counts(self._last))

    def save_screenshot(self, path: str) -> None:
        save_png(
            Screen(self._problem, shows_graph=self._shows_graph).draw(self._last, self._recorder.trend.items), path
        )

    def save_recording(self, path: str) -> None:
        screen = Screen(self._problem, RECORDING_SIZE, shows_graph=self._shows_graph)
        frames = [*(frame for frame in self._reel.items if frame is not self._last), self._last]
        save_gif(frames, lambda frame: screen.draw(frame, self._recorder.trend.items), path)

    def _receive(self, frame: Frame) -> None:
        if self._last.step != self._step:
            self._keep(frame)

    def _keep(self, frame: Frame) -> None:
        if self._page:
            self._page.keep(frame)
            self._recorder.wants_details = self._page.wants_details
        if frame.is_detail:
            return
        self._last = frame
        self._reel.add(frame)
        if frame.step == self._step:
            self._recorder.budget.stop(STEP_REACHED)
