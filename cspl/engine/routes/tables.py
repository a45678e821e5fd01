"""Lays the legs of all vehicles out in one array of numbers, each distinct table once."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cspl.structure.routing.fact import Array, Legs, Quantity, Routing

NEIGHBORS = 64


class Tables:
    """Each vehicle has a table for its cost, one to guide the search, and one for each quantity."""

    def __init__(self, routing: Routing) -> None:
        self.stop_count = count = len(routing.stops)
        nothing = Legs.of_visits(np.zeros(count))
        self.quantity_count = max(len(vehicle.quantities) for vehicle in routing.vehicles)
        self.blocks: list[Array] = [np.zeros(count)]  # this one serves as each row of a missing matrix
        self.size = count
        self._placed: dict[object, int] = {}
        # By vehicle and table: where its vectors and its matrix start, the length of a row, and the matrix's factor.
        self.entries: list[tuple[int, int, int, float]] = []
        self.is_flat: list[bool] = []  # by vehicle and table: it is a total that the order of the stops does not change
        self.has_guide = not any(vehicle.cost.has_distances for vehicle in routing.vehicles)  # apart from the cost
        rates = np.array([sum(abs(f * m[0]).mean() for f, m in each.cost.between) for each in routing.vehicles], float)
        self.rates: list[float] = (rates / rates.mean() if rates.all() else np.ones(len(rates))).tolist()  # by vehicle
        kinds: dict[object, int] = {}
        self.kinds: list[int] = []  # by vehicle: equal for those with the same tables
        for vehicle in routing.vehicles:
            timed = [each.steps for each in vehicle.quantities if each.kind in ("a length", "a time")]
            guide = next(iter(timed), vehicle.guide or nothing) if self.has_guide else vehicle.cost
            padding = [Quantity.of_total(nothing)] * (self.quantity_count - len(vehicle.quantities))
            for table in (
                Quantity.of_total(vehicle.cost),
                Quantity.of_total(_finite(guide)),
                *vehicle.quantities,
                *padding,
            ):
                self._add(table)
            if not self.kinds:
                self.distances = _finite(guide).matrix()
            self.kinds.append(kinds.setdefault(tuple(self.entries[-2 - self.quantity_count :]), len(kinds)))

    def _add(self, quantity: Quantity) -> None:
        legs, count = quantity.steps, self.stop_count
        vectors = np.concatenate([legs.entering, legs.first, legs.last, quantity.low, quantity.high, [legs.empty]])
        start = self._place(vectors.tobytes(), vectors)
        if not legs.between:
            self.entries.append((start, 0, 0, 0.0))
        elif len(legs.between) == 1:
            factor, matrix = legs.between[0]
            self.entries.append((start, self._place(id(matrix), matrix), count, factor))
        else:
            key = tuple((factor, id(matrix)) for factor, matrix in legs.between)
            if key not in self._placed:
                self._place(key, replace(legs, entering=np.zeros(count)).matrix())
            self.entries.append((start, self._placed[key], count, 1.0))
        is_even = (
            np.isfinite(vectors[: 3 * count]).all() and np.ptp(legs.first - legs.entering) == np.ptp(legs.last) == 0
        )
        self.is_flat.append(bool(quantity.is_total and not legs.between and is_even))

    def _place(self, key: object, block: Array) -> int:
        if key not in self._placed:
            self._placed[key] = self.size
            self.blocks.append(block)
            self.size += block.size
        return self._placed[key]

    def neighbors(self, seed: int) -> tuple[list[list[int]], float]:
        """For each stop the nearest others, and a typical distance to one of the first few."""
        distances = self.distances + self.distances.T
        distances -= distances.min()
        distances += np.random.default_rng(seed % 2**32).random(distances.shape) * 0.5  # ties fall differently for each
        np.fill_diagonal(distances, np.inf)
        count = min(NEIGHBORS, self.stop_count - 1)
        nearest = np.argpartition(distances, count - 1, axis=1)[:, :count]
        near = np.take_along_axis(distances, nearest, axis=1)
        order = np.argsort(near, axis=1)
        typical = np.take_along_axis(near, order[:, :10], axis=1).mean() / 2
        return np.take_along_axis(nearest, order, axis=1).tolist(), float(typical)


def _finite(legs: Legs) -> Legs:
    """A leg on which a quantity starts afresh has no length."""
    first, entering, last = (np.where(np.isfinite(each), each, 0.0) for each in (legs.first, legs.entering, legs.last))
    between = tuple((factor, matrix) for factor, matrix in legs.between if np.isfinite(matrix.min()))
    return replace(
        legs, first=first, entering=entering, last=last, empty=np.nan_to_num(legs.empty, neginf=0), between=between
    )
