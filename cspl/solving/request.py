"""What is asked of a problem."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field

from cspl.errors import Error
from cspl.network.search import Settings
from cspl.solving.searches import SearchChoice, Workers, require_settings, search_class


@dataclass
class Request:
    """What is wanted, and of which search: up to `limit` solutions (None for all), or with `counting` their number.

    With an objective, only the optimal solutions are meant, unless `best_first` asks for the others after them. With
    `random` they are drawn by the seed. A request that its search cannot take raises `Error`.
    """

    search: SearchChoice = "auto"
    settings: Settings = field(default_factory=Settings)
    workers: Workers | None = None
    _: KW_ONLY
    limit: int | None = 1
    counting: bool = False
    best_first: bool = False
    random: bool = False

    def __post_init__(self) -> None:
        if self.counting:
            self.limit = None
        require_settings(self.search, self.settings)
        if self.limit != 1 and not search_class(self.search).complete:
            raise Error(
                f"'{self.search}' is a local search, which cannot list or count solutions",
                hint="ask it for one solution, or choose a complete search such as auto",
            )
