"""What a report is made from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cspl.network.evaluator import Values
from cspl.network.network import Network, Preference
from cspl.network.numbers import Number
from cspl.network.render import render_objective
from cspl.report.changes import Change, Move
from cspl.report.labels import shortened

Moment = tuple[float, Number | None, Number | None]  # seconds, the best objective so far, and the proved bound


@dataclass(frozen=True)
class Answer:
    network: Network
    verdict: str  # such as "optimal: objective 22"
    solutions: Sequence[Values] = ()  # the best first
    outputs: Sequence[str] = ()  # what the model prints for each
    history: Sequence[Moment] = ()
    stats: Mapping[str, float] = field(default_factory=dict)
    shown: Sequence[Mapping[str, object]] = ()  # what the model shows for each, by title
    changes: Sequence[Sequence[Change | Move]] = ()  # of each, if they were to stay near a plan
    trade_offs: Sequence[Sequence[Number]] = ()  # the objectives of each, if they are such; changes count as the first

    def changed(self, place: int) -> set[object]:
        """In that solution: the names of variables, and for an item of a list, the list's name with the item."""
        changes = self.changes[place] if self.changes else ()
        return {(each.variable, each.item) if isinstance(each, Move) else each.variable for each in changes}

    @property
    def goals(self) -> list[str]:
        """What each column of `trade_offs` is."""
        network = self.network
        stated = (each.span.text if each.span else render_objective(each, network) for each in network.objectives)
        names = [
            f"{'maximize' if each.maximize else 'minimize'} {shortened(' '.join(text.split()), 60)}"
            for each, text in zip(network.objectives, stated, strict=True)
        ]
        if network.preferences:
            names[-1:] = [" with ".join([*names[-1:], "broken preferences"])]
        return ["changes", *names] if self.changes else names


def broken_preferences(network: Network, values: Values) -> list[Preference]:
    return [preference for preference in network.preferences if not preference.constraint.holds(values)]
