"""Solving a puzzle as a person would: all the steps of `explain --steps`, or one of them as a hint."""

from __future__ import annotations

from dataclasses import replace
from threading import Thread

from cspl.budget import Budget
from cspl.classic.domains import Domains
from cspl.network.search import Settings
from cspl.solving.explaining.steps import explain_steps, next_step
from cspl.solving.explaining.stepwise.step import Facts, Step

from .frames import Frame
from .outcome import CLOSED, Outcome
from .problem import Problem
from .recorder import Recorder, decided
from .tally import Tally


class DeductionRecorder(Recorder):
    """Each deduction is a step."""

    def run(self) -> Outcome:
        problem = self.problem
        settings = Settings(seed=problem.method.seed, budget=self.budget)
        explanation = explain_steps(problem.network, settings, on_start=self._on_start, on_step=self._on_step)
        values = explanation.result.rows[0] if explanation.result else None
        domains = self.frame.domains if values is None else decided(values)
        counts = replace(Tally(problem.graph).counts(Frame(domains)), path_length=len(explanation.steps))
        solution = None if values is None else problem.restored(values)
        outcome = Outcome(problem.model, explanation.status, counts, solution, (), explanation.reason, explanation)
        self._step(outcome, domains=domains)
        return outcome

    def _on_start(self, given: Facts) -> None:
        clues = {variable.index: domain for variable, domain in given.items()}
        self.frame = self.frame._replace(domains=Domains.of(self.frame.domains).updated(clues))

    def _on_step(self, number: int, step: Step) -> None:
        self._step(step, domains=step.domains, g=number)


class Hint:
    """Looks for the next deduction from a frame, in a thread. The `answer` is the frame that shows it, or a failure."""

    def __init__(self, problem: Problem, frame: Frame) -> None:
        self.asked_at = frame
        self.answer: Frame | Exception | None = None
        self._problem = problem
        self._budget = Budget(problem.method.time_limit)
        Thread(target=self._find, name="hint", daemon=True).start()

    def stop(self) -> None:
        self._budget.stop(CLOSED)

    def _find(self) -> None:
        frame, method = self.asked_at, self._problem.method
        # The values of a local search, or of a solution on the way to the best, are no knowledge to build on.
        builds_on_it = method.has_tree or method.explain or frame.node or isinstance(frame.event, Step)
        try:
            settings = Settings(seed=method.seed, budget=self._budget)
            step = next_step(self._problem.network, frame.domains if builds_on_it else None, settings)
            self.answer = frame.aside(event=step, domains=step.domains, assumption=None, detour_from=frame)
        except Exception as failure:
            self.answer = failure
