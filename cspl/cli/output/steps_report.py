"""The output of `explain --steps` and `--hint`. Each step is printed as it is found."""

from __future__ import annotations

from collections.abc import Callable

from cspl.budget import Stopped
from cspl.cli import exits
from cspl.cli.failure import Failure
from cspl.cli.output import terminal
from cspl.cli.output.explanation_report import ExplanationReport
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.solving.explaining.steps import OPEN, Steps, explain_steps, given_line
from cspl.solving.explaining.stepwise.step import Facts, Step
from cspl.solving.result import UNKNOWN


def report_steps(load: Callable[[], Network], settings: Settings, *, hint: bool, json: bool) -> int:
    """Gives the exit code."""

    def show_given(given: Facts) -> None:
        if given and not hint and not json:
            terminal.show(given_line(network, given))

    def show_step(number: int, step: Step) -> None:
        if not json:
            terminal.show(
                step.headline if hint else f"{number}. {step.headline}", *(f"  {each}" for each in step.reasons)
            )

    try:
        network = load()
        steps = explain_steps(network, settings, hint=hint, on_start=show_given, on_step=show_step)
    except Stopped as stop:
        steps = Steps(UNKNOWN, reason=stop.reason)
    report = ExplanationReport(steps)
    if json:
        terminal.write_json(report.fields() | steps.fields())
    elif steps.status != OPEN:
        terminal.show(*report.lines())
    if report.errors:
        Failure(exits.BAD_INPUT, report.errors).exit()
    return exits.for_answer(steps.status, steps.reason)
