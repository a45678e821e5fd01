"""The output of `compare`: a table, JSON, or a file."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median_low

from cspl.errors import Error
from cspl.formats.saving import write_atomically
from cspl.network.numbers import Number, decimal_text
from cspl.solving.result import Result
from cspl.solving.wording import amount, table

MEASURES = {"nodes": "nodes_generated", "checks": "constraint_checks", "seconds": "seconds"}


@dataclass
class Trial:
    """The runs of one search at one size, by seed. A search that refuses the problem has none."""

    title: str
    size: Number | None
    results: dict[int, Result] = field(default_factory=dict)
    refusal: Error | None = None

    @property
    def medians(self) -> dict[str, float]:
        return {name: median_low(each.stats[key] for each in self.results.values()) for name, key in MEASURES.items()}


class ComparisonReport:
    def __init__(self, trials: Sequence[Trial], over: str | None, *, counting: bool) -> None:
        """`over` names the param that has the sizes."""
        self._trials, self._over, self._counting = trials, over, counting
        self._headings = [*([over] if over else []), "search", "verdict", *MEASURES]
        self._numbers = {*([0] if over else []), *range(len(self._headings))[-len(MEASURES) :]}

    def lines(self) -> list[str]:
        refusals: dict[str, str] = {}
        for trial in self._trials:
            if trial.refusal:
                refusals.setdefault(trial.title, f"{trial.title}: {_message(trial.refusal)}")
        return [*table([self._headings, *self._rows()], right=self._numbers), *refusals.values()]

    def fields(self) -> dict[str, object]:
        runs: list[dict[str, object]] = []
        for trial in self._trials:
            which = {"search": trial.title, **({"params": {self._over: trial.size}} if self._over else {})}
            runs += [which | {"status": "refused", "reason": _message(trial.refusal)}] if trial.refusal else []
            for seed, result in trial.results.items():
                names = ("status", "complete", "count", "objective", "objectives", "reason", "stats")
                runs.append(which | {"seed": seed} | {name: getattr(result, name) for name in names})
        return {"searches": runs}

    def save(self, path: str, problem: str) -> None:
        from cspl.report.comparison import Sample, comparison_page
        from cspl.report.handout import ending_of, save_table

        if ending_of(path) != ".html":
            return save_table(path, self._headings, self._rows(), self._numbers)
        series: dict[str, list[Sample]] = {}
        for trial in self._trials:
            if trial.results:
                is_whole = 2 * sum(each.complete for each in trial.results.values()) > len(trial.results)
                series.setdefault(trial.title, []).append(Sample(trial.size, trial.medians, is_whole))
        page = comparison_page(os.path.basename(problem), self._over, series, [self._headings, *self._rows()])
        return write_atomically(path, page.encode(errors="backslashreplace"))

    def _rows(self) -> list[list[str]]:
        return [
            [*([] if each.size is None else [decimal_text(each.size)]), each.title, *self._cells(each)]
            for each in self._trials
        ]

    def _cells(self, trial: Trial) -> list[str]:
        if not trial.results:
            return ["refused", *[""] * len(MEASURES)]
        verdicts, medians = Counter(map(self._verdict, trial.results.values())), trial.medians
        verdict = ", ".join(
            f"{times} × {each}" if len(verdicts) > 1 else each for each, times in verdicts.most_common()
        )
        return [verdict, str(medians["nodes"]), str(medians["checks"]), f"{medians['seconds']:.3f}"]

    def _verdict(self, result: Result) -> str:
        details = [f"objective {', '.join(map(decimal_text, result.objectives))}"] if result.objectives else []
        details += [amount(result.count, "solution")] if self._counting and result.count else []
        details += [result.reason] if result.reason else []
        return f"{result.status} ({', '.join(details)})" if details else result.status


def _message(error: Error) -> str:
    return error.diagnostics[0].message
