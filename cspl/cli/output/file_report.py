"""The file of `solve -o`."""

from __future__ import annotations

from dataclasses import replace

from cspl.cli.output import terminal
from cspl.report.files import save
from cspl.solving.output.json_report import JsonReport
from cspl.solving.result import Result

TABLES = (".csv", ".xlsx")


def save_result(path: str, result: Result, verdict: str | None = None) -> None:
    if not result.rows and path.lower().endswith(TABLES):  # an earlier answer is worth more than an empty table
        terminal.tell(f"note: {path} was not written, since there is no solution to put in it")
        return
    pieces: list[str] = []
    report = JsonReport(result.network, result.request, pieces.append)
    if result.network.printer or report.shows or path.lower().endswith(".json"):
        report.replay(result)
    outputs = [output or "" for output in report.outputs]
    answer = replace(result.answer(outputs, report.tables), verdict=verdict or result.verdict)
    save(path, answer, lambda: "".join(pieces))
