"""The output of `solve` for a person."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from time import monotonic
from typing import Any

from cspl.cli.output import layout, summary, terminal
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.report.summary import shown_tables
from cspl.solving.objective_wording import ObjectiveWording, is_coloring
from cspl.solving.output.citation import constraint_line
from cspl.solving.output.report import Report
from cspl.solving.request import Request
from cspl.solving.result import Result
from cspl.solving.wording import amount

FIRST_IMPROVEMENTS = 20  # all these are shown; later ones only if they come after a pause
PAUSE = 0.1
MOST_BROKEN = 20  # constraints listed for a local search that gave up


class TextReport(Report):
    """Solutions as they come, then a verdict.

    The five counts follow for a coloring, or with `counts`; `stats` adds the other figures.
    """

    def __init__(self, network: Network, request: Request, *, counts: bool = False, stats: bool = False) -> None:
        super().__init__(network, request)
        self.stats = stats
        self._is_coloring = is_coloring(network)
        self._wording = ObjectiveWording(network, request.scenario.near is not None)
        self._shows_counts = counts or stats or self._is_coloring
        self._one_line = request.limit != 1 and layout.fits_one_line(network)
        self._solutions = 0
        self._improvements = 0
        self._improved_at = 0.0

    def improvement(self, objectives: Sequence[Number]) -> None:
        self._improvements += 1
        if self._improvements <= FIRST_IMPROVEMENTS or monotonic() - self._improved_at > PAUSE:
            self._improved_at = monotonic()
            terminal.show(f"found {self._wording.value(objectives)}")

    def solution(self, values: Values) -> None:
        self._solutions += 1
        worth = self._wording.value(self.objectives(values)) if self.request.is_ranked else None
        lines: Iterable[str]
        printed, shown = self.printed(values), self.shown(values)
        if printed is not None or shown_tables(shown):
            lines = layout.printed_lines(printed or "")
        elif self._one_line and not shown:
            line = layout.one_line(self.network, values)
            terminal.show(f"{worth}: {line}" if worth else line)
            return
        else:
            lines = layout.lay_out(self.network, values)
        lines = chain(lines, summary.shown_text(shown))
        if (near := self.request.scenario.near) is not None:
            lines = chain(lines, layout.change_lines(near.changes(values)))
        if self.request.limit != 1:
            lines = chain([f"solution {self._solutions}" + (f": {worth}" if worth else "")], lines, [""])
        terminal.show_all(lines)

    def finish(self, result: Result) -> None:
        seed = f"; drawn with --seed {self.request.settings.seed}" if self.request.random and result.count else ""
        terminal.show_all(chain(self._broken(result), [result.verdict + seed], self._counts(result.stats)))
        if self.stats and result.strategies:
            terminal.show_all(_strategy_table(result.strategies))

    def _broken(self, result: Result) -> Iterator[str]:
        network, broken = self.network, result.broken_constraints
        if result.best_values is not None:
            yield from layout.lay_out(network, result.best_values)
            yield f"this is the best assignment found, and no solution: it breaks {amount(len(broken), 'constraint')}"
            yield from (f"  {constraint_line(each, network)}" for each in broken[:MOST_BROKEN])
            if len(broken) > MOST_BROKEN:
                yield f"  and {len(broken) - MOST_BROKEN} more"
            return
        if result.rows and self._solutions == 1:
            yield from summary.parts_text(network, result.rows[0])
        if result.broken_preferences:
            title = "broken preferences" if self._solutions == 1 else "preferences that the first solution breaks"
            yield from summary.preferences_text(network, result.broken_preferences, title)

    def _counts(self, stats: Mapping[str, float]) -> list[str]:
        if not self._shows_counts:
            return []
        labels = {
            "unsatisfied_constraints": "unsatisfied constraints",
            "unassigned_variables": "vertices without a color" if self._is_coloring else "variables without a value",
            "nodes_generated": "nodes in the search tree",
            "nodes_expanded": "nodes expanded",
            "path_length": "path length",
        }
        if self.stats:
            labels |= {"constraint_checks": "constraint checks", "conflicts": "conflicts", "seconds": "seconds"}
        return [f"  {label}: {stats[key]}" for key, label in labels.items()]


def _strategy_table(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    yield f"  {'strategy':<18} {'joined':>8} {'share':>6} {'solutions':>10} {'bounds':>7}"
    for row in rows:
        if row["reason"]:
            yield f"  {row['name']:<18} stayed out: {row['reason']}"
        else:
            yield "  {name:<18} {joined:>6.2f} s {share:>6.0%} {solutions:>10} {bounds:>7}".format(**row)
