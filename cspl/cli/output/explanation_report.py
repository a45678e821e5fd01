"""The output of `explain`, for a person and as JSON."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.cli.output import layout
from cspl.errors import Diagnostic, Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.render import render_domain
from cspl.solving.explaining.explanation import Explanation, Fix, WhyNot
from cspl.solving.output.citation import constraint_line, preference_line
from cspl.solving.output.fields import constraint_fields, error_fields, preference_fields
from cspl.solving.result import UNKNOWN, Result
from cspl.solving.wording import listing

MOST_NAMES = 200  # for one domain
MOST_UNPROVED = 1000  # constraints listed of a set that is not proved minimal


class ExplanationReport:
    def __init__(self, explanation: Explanation) -> None:
        self.explanation, self.network = explanation, explanation.network
        self.errors: Sequence[Diagnostic] = ()
        self._output = None
        try:
            self._output = explanation.result.output if explanation.result else None
        except Error as error:
            # A model may well print something that makes sense only where all its constraints hold.
            self.errors = () if isinstance(explanation, Fix) and explanation.drop else error.diagnostics

    def lines(self) -> list[str]:
        explanation = self.explanation
        named = explanation.named
        listed = named if explanation.minimal else named[:MOST_UNPROVED]
        lines = [explanation.verdict, *(f"  {constraint_line(constraint, self.network)}" for constraint in listed)]
        if len(listed) < len(named):
            lines.append(f"  and {len(named) - len(listed)} more, which --json lists")
        lines += [*self._domain_lines(), *self._proof()]
        return [*lines, *self._solution_lines(explanation.result)] if explanation.result else lines

    def fields(self) -> dict[str, object]:
        explanation, network, result = self.explanation, self.network, self.explanation.result
        fields: dict[str, object] = {
            "status": explanation.status,
            "conflict": [constraint_fields(constraint, network) for constraint in explanation.conflict],
            "minimal": explanation.minimal,
            "domains": {each.name: render_domain(each, each.domain, network) for each in explanation.variables},
        }
        if isinstance(explanation, Fix):
            fields["drop"] = [constraint_fields(constraint, network) for constraint in explanation.drop]
        if isinstance(explanation, WhyNot):
            fields["possible"] = None if explanation.status == UNKNOWN else result is not None
        if isinstance(explanation, WhyNot) and result and explanation.best and explanation.cost:
            best, cost = explanation.best, explanation.cost
            fields |= {"objective": result.objective, "best_objective": best.objective, "cost": cost[0]}
            fields |= {"objectives": result.objectives, "best_objectives": best.objectives, "costs": cost}
            fields["broken_preferences"] = [preference_fields(each, network) for each in result.broken_preferences]
        if isinstance(explanation, Fix | WhyNot):
            fields["solutions"] = [result.solution] if result else []
        if self._output is not None:
            fields["output"] = [self._output]
        if explanation.reason:
            fields["reason"] = explanation.reason
        if self.errors:
            fields["errors"] = error_fields(self.errors)
        return fields

    def _domain_lines(self) -> list[str]:
        network, captions = self.network, self.network.captions
        sharing: dict[tuple[str, int, Domain], list[Variable]] = {}
        for variable in self.explanation.variables:
            sharing.setdefault((variable.kind, variable.scale, variable.domain), []).append(variable)
        lines = ["domains:"] if sharing else []
        for alike in sharing.values():
            names = [f"{each.name} ({captions[each.index]})" if each.index in captions else each.name for each in alike]
            lines.append(f"  {listing(names, MOST_NAMES)} in {render_domain(alike[0], alike[0].domain, network)}")
        return lines

    def _proof(self) -> list[str]:
        explanation = self.explanation
        if isinstance(explanation, Fix) and explanation.drop:
            lines = ["the constraints without a label conflict by themselves"] if explanation.beyond_labels else []
            return lines if explanation.minimal else [*lines, f"not proved fewest: stopped ({explanation.reason})"]
        if explanation.conflict and not explanation.minimal:
            return [f"not proved minimal: stopped ({explanation.reason})"]
        if len(explanation.conflict) < 2:
            return []
        allow = isinstance(explanation, WhyNot) and explanation.solvable
        return [f"minimal: without any one of them, the others {'allow it' if allow else 'can be satisfied'}"]

    def _solution_lines(self, result: Result) -> list[str]:
        explanation, network = self.explanation, self.network
        dropped = len(explanation.named)
        lines = [f"a solution without {'it' if dropped == 1 else 'them'}:"] if dropped else []
        lines += layout.lay_out(network, result.rows[0]) if self._output is None else layout.printed_lines(self._output)
        if isinstance(explanation, WhyNot) and explanation.best:
            anyway = set(explanation.best.broken_preferences)
            if more := [each for each in result.broken_preferences if each not in anyway]:
                lines.append("preferences that this breaks and the best solution keeps:")
                lines += [f"  {preference_line(each, network)}" for each in more]
        return lines
