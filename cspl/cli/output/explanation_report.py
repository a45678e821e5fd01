"""The output of `explain`, for a person and as JSON."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.cli.output import layout
from cspl.errors import Diagnostic, Error
from cspl.network.expression import Variable
from cspl.network.numbers import decimal_text
from cspl.network.render import render_domain
from cspl.solving.explaining.explanation import SCREENFUL, Explanation, Fix, Relaxation, WhyNot
from cspl.solving.explaining.rules import by_rule
from cspl.solving.output.citation import preference_line, rule_line
from cspl.solving.output.fields import constraint_fields, error_fields, preference_fields
from cspl.solving.result import Result
from cspl.solving.wording import amount, listing

MOST_NAMES = 200  # for one domain
FEW_DOMAINS, FEW_NAMES = 3, 2  # in an answer by rule


class ExplanationReport:
    """Unless it is `whole`, an answer that would not fit on a screen is given by rule."""

    def __init__(self, explanation: Explanation, whole: bool = False) -> None:
        self.is_brief = not whole and len(explanation.named) > SCREENFUL
        self.explanation, self.network = explanation, explanation.network
        self.errors: Sequence[Diagnostic] = ()
        self._output = None
        try:
            self._output = explanation.result.output if explanation.result else None
        except Error as error:
            # A model may well print something that makes sense only where all its constraints hold.
            self.errors = () if explanation.named else error.diagnostics

    def lines(self) -> list[str]:
        explanation = self.explanation
        lines = [explanation.verdict, *(f"  {line}" for line in self._named_lines())]
        if (total := explanation.total) is not None:
            lines.append(f"in total: {total}" if explanation.is_whole else f"in total, {total.sides}: {total}")
        lines += [*self._domain_lines(), *self._proof()]
        return [*lines, *self._solution_lines(explanation.result)] if explanation.result else lines

    def _named_lines(self) -> list[str]:
        explanation, named = self.explanation, self.explanation.named
        amounts = explanation.relaxed if isinstance(explanation, Relaxation) else {}
        if self.is_brief and len(rules := by_rule(named)) > (0 if named[0].quoted else 1):
            groups, more = rules[:SCREENFUL], "--all lists every one"
            more = more if groups == rules else f"and {amount(len(rules) - SCREENFUL, 'further rule')}; {more}"
        else:
            groups = [[each] for each in named[: SCREENFUL if self.is_brief else None]]
            more = f"and {len(named) - len(groups)} more, which --all lists" if self.is_brief else ""
        lines = [rule_line(group, self.network) for group in groups]
        for place, group in enumerate(groups if amounts else ()):
            lines[place] += f"  [by {decimal_text(sum(amounts[each] for each in group))}]"
        return [*lines, more] if more else lines

    def fields(self) -> dict[str, object]:
        explanation, network, result = self.explanation, self.network, self.explanation.result
        fields: dict[str, object] = {
            "status": explanation.status,
            "conflict": [constraint_fields(constraint, network) for constraint in explanation.conflict],
            "minimal": explanation.minimal,
            "domains": {each.name: render_domain(each, each.domain, network) for each in explanation.variables},
        }
        if explanation.conflict:
            fields["rules"] = explanation.rules
        if explanation.total is not None:
            fields["total"] = {"needed": explanation.total.needed, "allowed": explanation.total.allowed}
        if isinstance(explanation, Relaxation):
            fields |= {"shortfall": explanation.shortfall, "bound": explanation.bound}
            given = explanation.relaxed.items()
            fields["relaxed"] = [constraint_fields(each, network) | {"shortfall": by} for each, by in given]
        if isinstance(explanation, Fix):
            fields["drop"] = [constraint_fields(constraint, network) for constraint in explanation.drop]
        if isinstance(explanation, WhyNot):
            fields["possible"] = explanation.possible
        if isinstance(explanation, WhyNot) and result and explanation.best and explanation.costs:
            best, cost = explanation.best, explanation.costs
            fields |= {"objective": result.objective, "best_objective": best.objective, "cost": cost[0]}
            fields |= {"objectives": result.objectives, "best_objectives": best.objectives, "costs": cost}
            fields["broken_preferences"] = [preference_fields(each, network) for each in result.broken_preferences]
        if isinstance(explanation, Fix | Relaxation | WhyNot):
            fields["solutions"] = [result.solution] if result else []
        if result and result.distance is not None:
            fields["changes"] = [change._asdict() for change in result.changes]
        if self._output is not None:
            fields["output"] = [self._output]
        if explanation.reason:
            fields["reason"] = explanation.reason
        if self.errors:
            fields["errors"] = error_fields(self.errors)
        return fields

    def _domain_lines(self) -> list[str]:
        network, captions = self.network, self.network.captions
        sharing: dict[tuple[str, int, object], list[Variable]] = {}
        for variable in self.explanation.variables:
            sharing.setdefault(
                (variable.kind, variable.scale, getattr(variable, "family", variable.domain)), []
            ).append(variable)
        lines = ["domains:"] if sharing else []
        for alike in list(sharing.values())[: FEW_DOMAINS if self.is_brief else None]:
            names = [f"{each.name} ({captions[each.index]})" if each.index in captions else each.name for each in alike]
            listed = listing(names, FEW_NAMES if self.is_brief else MOST_NAMES)
            lines.append(f"  {listed} in {render_domain(alike[0], alike[0].domain, network)}")
        return (
            [*lines, f"  and {len(sharing) - FEW_DOMAINS} more"]
            if self.is_brief and len(sharing) > FEW_DOMAINS
            else lines
        )

    def _proof(self) -> list[str]:
        explanation = self.explanation
        if isinstance(explanation, Fix) and explanation.drop:
            lines = ["the constraints without a label conflict by themselves"] if explanation.beyond_labels else []
            return lines if explanation.minimal else [*lines, f"not proved fewest: stopped ({explanation.reason})"]
        if isinstance(explanation, Relaxation) and explanation.relaxed:
            least = f"not proved least: it takes at least {decimal_text(explanation.bound)}"
            stop = [f"stopped ({explanation.reason})"] if explanation.reason else []
            return ["; ".join(["least: no smaller shortfall will do" if explanation.minimal else least, *stop])]
        if explanation.is_whole:
            return ["fewer of them may conflict too; --relax LABEL finds by how little a rule must give"]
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
        lines = ["a solution in which they give so:"] if dropped and isinstance(explanation, Relaxation) else lines
        if (near := result.request.scenario.near) is not None:
            lines += layout.change_lines(near.changes(result.rows[0])) or ["no changes"]
        elif self._output is None:
            lines += layout.lay_out(network, result.rows[0])
        else:
            lines += layout.printed_lines(self._output)
        if isinstance(explanation, WhyNot) and explanation.best:
            anyway = set(explanation.best.broken_preferences)
            if more := [each for each in result.broken_preferences if each not in anyway]:
                lines.append("preferences that this breaks and the best solution keeps:")
                lines += [f"  {preference_line(each, network)}" for each in more]
        return lines
