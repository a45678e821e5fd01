"""What is left of the domains under some conditions: after filtering, or exactly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cspl.budget import Stopped
from cspl.network.codings import Rows
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Variable
from cspl.network.lowering.lowered import without_lists
from cspl.network.network import Constraint, Network
from cspl.network.open_domains import assumed_ends
from cspl.network.search import Settings
from cspl.solving.output.citation import constraint_line
from cspl.solving.output.json_text import json_text
from cspl.solving.restrictions import restricted
from cspl.solving.solution import interval_fields
from cspl.solving.wording import amount

MOST_LISTED = 100_000  # values of one domain; a wider one is given as intervals


@dataclass(frozen=True)
class Propagation:
    """It is true unless a contradiction was found."""

    status: str  # "solved", "open" or "contradiction"
    verdict: str
    network: Network = field(repr=False)
    left: Mapping[Variable, Domain] = field(repr=False)  # of the visible variables
    revisions: int = 0
    exact: bool = False
    approximate: bool = False  # some constraint was too wide to filter in full

    @cached_property
    def domains(self) -> dict[str, object]:
        """The values that are left, by name."""
        return {variable.name: self._values(variable, domain) for variable, domain in self.left.items()}

    def to_json(self) -> str:
        """What `cspl propagate --json` prints."""
        fields = {"status": self.status, "domains": self.domains, "revisions": self.revisions}
        return json_text(fields | {"exact": True} if self.exact else fields) + "\n"

    def __bool__(self) -> bool:
        return self.status != "contradiction"

    def _values(self, variable: Variable, domain: Domain) -> object:
        if domain.size > MOST_LISTED and not isinstance(variable.kind, Rows):
            return interval_fields(variable, domain)
        return [self.network.shown(variable, value) for value in domain]


def filtered(
    network: Network,
    conditions: Sequence[Constraint],
    settings: Settings,
    algorithm: str | None,
    strong: int | None,
    rerun: bool = False,
) -> Propagation:
    """By a textbook algorithm. A condition `x == v` is an assignment, from which forward checking sets out."""
    from cspl.classic.propagate import propagate

    network, conditions, _ = without_lists(network, conditions, settings.budget)
    assigned = {each: pair for each in conditions if (pair := _assignment(each))}
    asked = restricted(network, [each for each in conditions if each not in assigned])
    outcome = propagate(
        asked, algorithm or "gac", strong=strong, assumptions=assigned.values(), rerun=rerun, settings=settings
    )
    left = {variable: outcome.domains[variable.index] for variable in network.visible}
    cause = None if outcome.failed is None else constraint_line(outcome.failed, network)
    if outcome.status != "contradiction":
        finding = _finding(left, outcome.status)
    elif outcome.emptied is None:
        finding = f"the values left break {cause}" if cause else "no values fit together"
    else:
        finding = f"no value is left for {outcome.emptied.name}" + (f" by {cause}" if cause else "")
    verdict = f"{outcome.status}: {finding}; {amount(outcome.revisions, 'revision')}"
    return Propagation(outcome.status, verdict, network, left, outcome.revisions, approximate=outcome.approximate)


def exactly(network: Network, conditions: Sequence[Constraint], settings: Settings) -> Propagation:
    """Just the values that some solution has, whatever its objective."""
    from cspl.solving.supports import supported_values  # which loads the engine

    network, conditions, _ = without_lists(network, conditions, settings.budget)
    assumption = assumed_ends(network, conditions)
    if (left := supported_values(network, conditions, settings)) is None:
        if assumption:
            raise Stopped(assumption)
        verdict = "contradiction: there is no solution; `cspl explain` names the constraints that conflict"
        return Propagation("contradiction", verdict, network, dict.fromkeys(network.visible, Domain([])), exact=True)
    status = "open" if any(domain.size > 1 for domain in left.values()) else "solved"
    possible, values = sum(domain.size for domain in left.values()), sum(each.domain.size for each in left)
    verdict = f"{status}: {_finding(left, status)}; some solution has {possible} of the {amount(values, 'value')}"
    return Propagation(
        status, f"{verdict}; {assumption}" if assumption else verdict, network, left, exact=not assumption
    )


def _assignment(condition: Constraint) -> tuple[Variable, int] | None:
    match condition.expression:
        case Operation(operator="==", operands=(Variable() as variable, int() as value)):
            return variable, value
        case Variable() as variable:
            return variable, 1
        case Operation(operator="not", operands=(Variable() as variable,)):
            return variable, 0
    return None


def _finding(left: Mapping[Variable, Domain], status: str) -> str:
    if status == "solved":
        return "every variable has one value"
    undecided = sum(domain.size > 1 for domain in left.values())
    return f"{amount(undecided, 'variable') if undecided else 'only hidden variables'} with several values left"
