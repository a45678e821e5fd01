"""The output of `solve --json`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from cspl.errors import Diagnostic
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.report.summary import objective_parts, rule_totals
from cspl.solving.output.fields import constraint_fields, error_fields, preference_fields
from cspl.solving.output.json_text import json_text, string_text
from cspl.solving.output.report import Report
from cspl.solving.request import Request
from cspl.solving.result import Result

BLOCK = 10_000  # variables of a solution in one write


def result_json(result: Result) -> str:
    pieces: list[str] = []
    JsonReport(result.network, result.request, pieces.append).replay(result)
    return "".join(pieces)


class JsonReport(Report):
    """One JSON object. If several solutions are asked for, they come first, one to a line and none kept in memory."""

    def __init__(
        self, network: Network, request: Request, write: Callable[[str], None], *, stats: bool = False
    ) -> None:
        super().__init__(network, request)
        self.write, self.stats = write, stats
        self.outputs: list[str | None] = []
        self.tables: list[dict[str, object]] = []  # what is shown of each solution
        self._objectives: list[Sequence[Number]] = []

    def improvement(self, objectives: Sequence[Number]) -> None:
        """The object has room for the last one only."""

    def solution(self, values: Values) -> None:
        if self.network.printer:
            self.outputs.append(self.printed(values))
        if self.shows:
            self.tables.append(self.shown(values))
        if self.request.is_ranked:
            self._objectives.append(self.objectives(values))
        if self.request.limit != 1:
            before = ",\n " if self.has_begun else '{"solutions": [\n '
            self.write(f"{before}{{{self._template.members(values)}}}")
            self.has_begun = True

    def finish(self, result: Result) -> None:
        objectives = self._stated(result.reached)
        self._close(
            {
                "status": result.status,
                "complete": result.complete,
                "count": result.count,
                "objective": objectives[0] if objectives else None,
                **({"objectives": objectives or None} if self.network.optimizes else {}),
                **(
                    {}
                    if self.has_begun
                    else {"solutions": self._pieces(result.rows[0], "[{", "}]") if result.rows else []}
                ),
                "stats": result.stats,
                **({"strategies": result.strategies} if self.stats else {}),
                **self._details(result),
            }
        )

    def _stated(self, objectives: Sequence[Number]) -> list[object]:
        return [self.network.stated(each, rank) for rank, each in enumerate(objectives)]

    def abort(self, diagnostics: Sequence[Diagnostic]) -> None:
        self._close({"status": "error", "errors": error_fields(diagnostics)})

    def _close(self, fields: dict[str, object]) -> None:
        """A field that is an iterator gives its own text, in pieces."""
        text = "\n], " if self.has_begun else "{"
        for place, (name, value) in enumerate(fields.items()):
            text += f'{", " if place else ""}"{name}": '
            if isinstance(value, Iterator):
                for piece in value:
                    self.write(text + piece)
                    text = ""
            else:
                text += json_text(value)
        self.write(text + "}\n")

    def _pieces(self, values: Values, opening: str, closing: str) -> Iterator[str]:
        """An assignment, whose text may be too large to hold at once."""
        visible = self.network.visible
        yield opening
        for start in range(0, len(visible), BLOCK):
            yield (", " if start else "") + Template(self.network, visible[start : start + BLOCK]).members(values)
        yield closing

    def _details(self, result: Result) -> dict[str, object]:
        """The fields that only some answers have."""
        network = self.network
        details: dict[str, object] = {}
        if result.reason is not None:
            details["reason"] = result.reason
        if network.optimizes:
            details["bound"] = None if result.proved is None else network.stated(result.proved)
        if near := self.request.scenario.near is not None:
            details["changes"] = [change._asdict() for change in result.changes]
        if network.printer:
            details["output"] = self.outputs
        if self.shows:
            details["shown"] = self.tables
        if result.rows and any(parts := objective_parts(network, result.rows[0])):
            details["objective_parts"] = parts
        if self.request.is_ranked:
            own = [self._stated(each[near:]) for each in self._objectives]
            details["solution_objectives"] = [each[0] if len(each) == 1 else each for each in own]
            if near:
                details["solution_changes"] = [each[0] for each in self._objectives]
            details["ranked"] = result.ranked
        if self.request.random:
            details["seed"] = self.request.settings.seed
        if result.empty_domains:
            details["empty_domains"] = [variable.name for variable in result.empty_domains]
        if result.best_values is not None:
            details["best_assignment"] = self._pieces(result.best_values, "{", "}")
            details["broken_constraints"] = [constraint_fields(each, network) for each in result.broken_constraints]
        if network.preferences:
            details["broken_rules"] = [
                constraint_fields(each.rule, network) | {"broken": each.broken, "of": each.made, "weight": each.weight}
                for each in rule_totals(network, result.broken_preferences)
            ]
            details["broken_preferences"] = [preference_fields(each, network) for each in result.broken_preferences]
        if self.errors:
            details["errors"] = error_fields(self.errors)
        return details

    @cached_property
    def _template(self) -> Template:
        return Template(self.network, self.network.visible)


class Template:
    """Writes the names and values of some variables, quickly: there may be millions of solutions."""

    def __init__(self, network: Network, variables: Sequence[Variable]) -> None:
        self._indexes = [variable.index for variable in variables]
        self._text = ", ".join([f"{string_text(each.name).replace('%', '%%')}: %s" for each in variables])
        words = {"boolean": ["false", "true"], "symbol": list(map(json_text, network.symbols))}
        self._spellings: list[tuple[int, Callable[[int], str]]] = [  # for the values that are not shown as held
            (place, words[each.kind].__getitem__ if each.kind in words else partial(_shown_text, network, each))
            for place, each in enumerate(variables)
            if each.kind != "integer" or each.scale != 1
        ]

    def members(self, values: Values) -> str:
        if not self._spellings and len(values) == len(self._indexes):
            return self._text % tuple(values)
        cells: list[object] = list(map(values.__getitem__, self._indexes))
        for place, spell in self._spellings:
            cells[place] = spell(values[self._indexes[place]])
        return self._text % tuple(cells)


def _shown_text(network: Network, variable: Variable, value: int) -> str:
    return json_text(network.shown(variable, value))
