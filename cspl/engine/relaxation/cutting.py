"""Rounds of cutting planes at the root: which cuts to take, and when to stop."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.engine.flatten.form import Form
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.rows import Row

Cut = tuple[float, Row]  # the squared distance by which it misses the point, and the row
Separator = Callable[[list[float]], list[Cut]]  # from the value of each column
MAX_COSINE = 0.95  # between two cuts of one round
NOISE = 0.01  # in a bound, from the costs that break ties
SPARSE = 200  # entries; a cut may have so many, and a fifth of the columns


class Cutting:
    def __init__(self, separators: Sequence[Separator] = ()) -> None:
        self.separators = separators  # each knows a family of rows that are too many to write out
        self.check: Callable[[Row], None] | None = None  # in checking mode, it sees every cut that is found
        self.rounds = self.stalls = self.count = 0
        self.work = 0  # of the separators, in the last round
        self.first_bound = self.bound = 0.0
        self.has_separated = False  # the last round's cuts are the separators'
        self.is_special = False  # a separator has found rows, which are worth keeping even while they have slack

    def goes_on(self, bound: float, work: int) -> bool:
        """Whether to cut again, now that the last round has led to this bound."""
        if self.rounds == 0:
            self.first_bound = bound
        elif bound - self.bound > 0.02 * (bound - self.first_bound) + NOISE:
            self.stalls = 0
        else:
            self.stalls += 1
        self.rounds, self.bound = self.rounds + 1, bound
        patience = tuning.MAX_STALLS if self.has_paid() or self.is_special else tuning.FIRST_STALLS
        return self.stalls < patience and self.rounds <= tuning.MAX_ROUNDS and work < tuning.CUTTING_WORK

    def has_paid(self) -> bool:
        return self.bound - self.first_bound > NOISE

    def choose(self, rounded: list[Cut], point: list[float]) -> list[Row]:
        """The deepest cuts that are sparse and point different ways."""
        special = [cut for separate in self.separators for cut in separate(point)]
        self.work = 200 * len(point) * len(self.separators) + 400 * sum(len(row[0]) for _, row in special)
        if self.check is not None:
            for _, row in special + rounded:
                self.check(row)
        self.has_separated = bool(special)
        if special:  # the program is not yet what it stands for
            self.stalls, self.is_special = min(self.stalls, tuning.MAX_STALLS - 2), True
        sparse = [cut for cut in rounded if len(cut[1][0]) <= SPARSE + len(point) // 5]
        chosen: list[tuple[Row, float]] = []
        for _, row in sorted(special or sparse, key=lambda cut: -cut[0]):
            if len(chosen) == min(tuning.CUTS_PER_ROUND, tuning.MAX_CUTS - self.count):
                break
            length = _product(row, row) ** 0.5
            if all(_product(row, other) < MAX_COSINE * length * size for other, size in chosen[-8:]):
                chosen.append((row, length))
        self.count += len(chosen)
        return [row for row, _ in chosen]


def value_at(form: Form, point: list[float]) -> float:
    return form.constant + sum([factor * point[column] for column, factor in form.terms.items()])


def measured(row: Row | None, point: list[float]) -> list[Cut]:
    """The row as a cut, if the point lies beyond its upper side."""
    if row is None or not row[0]:
        return []
    excess = sum([factor * point[column] for column, factor in row[0].items()]) - row[2]
    depth = excess * excess / _product(row, row)
    return [(depth, row)] if excess > 0 and depth > 1e-6 else []


def _product(first: Row, second: Row) -> int:
    return sum([first[0][column] * second[0][column] for column in first[0].keys() & second[0].keys()])
