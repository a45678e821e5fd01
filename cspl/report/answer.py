"""What a report is made from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cspl.network.evaluator import Values
from cspl.network.network import Network, Preference
from cspl.network.numbers import Number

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


def broken_preferences(network: Network, values: Values) -> list[Preference]:
    return [preference for preference in network.preferences if not preference.constraint.holds(values)]
