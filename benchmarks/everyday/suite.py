"""The rows of the everyday suite: a model as a newcomer would write it, and made-up data of a real size."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import generators

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Row:
    generator: Callable[[Random, int], generators.Data]
    size: int
    maximizes: bool = False

    @property
    def kind(self) -> str:
        return self.generator.__name__

    @property
    def model(self) -> Path:
        return HERE / "models" / f"{self.kind}.csp"

    def data(self, seed: int = 0) -> generators.Data:
        return self.generator(Random(seed), self.size)


ROWS = {
    f"{row.kind}-{row.size}": row
    for row in [
        Row(generators.flexible_shop, 30),
        Row(generators.project, 90),
        Row(generators.due_dates, 50),
        Row(generators.changeovers, 30),
        Row(generators.tour, 300),
        Row(generators.vans, 17),
        Row(generators.vans, 50),
        Row(generators.time_windows, 50),
        Row(generators.cutting, 13),
        Row(generators.bins, 120),
        Row(generators.electives, 200),
        Row(generators.crews, 150),
        Row(generators.lineup, 120, maximizes=True),
        Row(generators.depots, 100),
        Row(generators.clinics, 150),
        Row(generators.roster, 20),
    ]
}
