"""What is asked of a problem."""

from __future__ import annotations

import re
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction

from cspl.errors import Error
from cspl.network.search import Settings
from cspl.solving.scenario import Scenario
from cspl.solving.searches import SearchChoice, Workers, require_settings, search_class


@dataclass
class Request:
    """What is wanted, and of which search: up to `limit` solutions (None for all), or with `counting` their number.

    With an objective, only the optimal solutions are meant, unless `best_first` asks for the others after them. With
    `random` they are drawn by the seed, and with `pareto` they are the best trade-offs between the objectives. An
    answer will do once it is proved to lie within the fraction `gap` of the best. A request that its search cannot
    take raises `Error`.
    """

    search: SearchChoice = "auto"
    settings: Settings = field(default_factory=Settings)
    workers: Workers | None = None
    _: KW_ONLY
    limit: int | None = 1
    counting: bool = False
    best_first: bool = False
    random: bool = False
    pareto: bool = False
    gap: Fraction = Fraction(0)
    scenario: Scenario = field(default_factory=Scenario)

    def __post_init__(self) -> None:
        if self.counting or self.pareto:
            self.limit = None
        require_settings(self.search, self.settings)
        if self.limit != 1 and not search_class(self.search).complete:
            raise Error(
                f"'{self.search}' is a local search, which cannot list or count solutions",
                hint="ask it for one solution, or choose a complete search such as auto",
            )

    @property
    def is_ranked(self) -> bool:
        """Whether the solutions differ in worth."""
        return self.best_first or self.pareto


def read_gap(given: object, option: str) -> Fraction:
    """From a fraction such as 0.01, or from text such as `1%`."""
    text = "0" if given is None else str(given).strip()
    number = re.fullmatch(r"(\d{0,30}\.?\d{1,30}(?:e-\d\d?)?) ?(%?)", text, re.ASCII)
    if number is None or (not number[2] and Fraction(number[1]) >= 1):
        raise Error(f"{option} must be a percentage such as 1%, or a fraction below 1 such as 0.01, not {text}")
    return Fraction(number[1]) / (100 if number[2] else 1)
