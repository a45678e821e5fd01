"""The output of `solve --json`."""

from __future__ import annotations

from collections.abc import Callable

from cspl.cli.output import terminal
from cspl.cli.output.json_text import json_text
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.solving.result import Result


class JsonReport:
    """One JSON object. When it `streams`, the solutions come first, one to a line and none kept in memory."""

    def __init__(self, network: Network, streams: bool) -> None:
        self.network = network
        self.streams = streams
        self._begun = False
        self._template: str | None = None
        self._spellings: list[tuple[int, Callable[[int], str]]] = []  # for the variables that are not numbers

    def improvement(self, objective: int) -> None:
        """The object has room for the last one only."""

    def solution(self, values: Values) -> None:
        if self.streams:
            terminal.write((",\n " if self._begun else '{"solutions": [\n ') + self._solution_text(values))
            self._begun = True

    def finish(self, result: Result) -> None:
        fields: dict[str, object] = {
            "status": result.status,
            "complete": result.complete,
            "count": result.count,
            "objective": result.objective,
            "solutions": [] if result.solution is None else [result.solution],
            "stats": result.stats,
            **self._details(result),
        }
        if self._begun:
            del fields["solutions"]
            terminal.write("\n], " + json_text(fields).removeprefix("{") + "\n")
        else:
            terminal.write(json_text(fields) + "\n")

    def _details(self, result: Result) -> dict[str, object]:
        """The fields that only some answers have."""
        network = self.network
        details: dict[str, object] = {}
        if result.reason is not None:
            details["reason"] = result.reason
        if network.optimizes:
            details["bound"] = result.bound
        if result.empty_domains:
            details["empty_domains"] = [variable.name for variable in result.empty_domains]
        if network.preferences or result.best_assignment is not None:
            from cspl.cli.output.citation import constraint_fields, preference_fields

            if result.best_assignment is not None:
                details["best_assignment"] = result.best_assignment
                details["broken_constraints"] = [constraint_fields(each, network) for each in result.broken_constraints]
            if network.preferences:
                details["broken_preferences"] = [preference_fields(each, network) for each in result.broken_preferences]
        return details

    def _solution_text(self, values: Values) -> str:
        """By a template, since there may be millions."""
        if self._template is None:
            variables = self.network.variables
            keys = [json_text(variable.name).replace("%", "%%") for variable in variables]
            self._template = "{" + ", ".join([f"{key}: %s" for key in keys]) + "}"
            texts = {"boolean": ["false", "true"], "symbol": [json_text(symbol) for symbol in self.network.symbols]}
            self._spellings = [(each.index, texts[each.kind].__getitem__) for each in variables if each.kind in texts]
        cells: list[object] = list(values)
        for index, spell in self._spellings:
            cells[index] = spell(values[index])
        return self._template % tuple(cells)
