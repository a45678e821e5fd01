"""Routes as a fact: stops, the vehicles that share them out, and what adds up along the way.

Stops are numbered from 0. Numbers are floats that hold integers, so that a missing limit can be infinite.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cspl.network.expression import Expression, Variable
from cspl.network.lists import Along, ListVariable

Array = NDArray[Any]
Routes = list[list[int]]  # the stops of each vehicle


@dataclass(frozen=True, eq=False)
class Legs:
    """A number for each leg that one vehicle can drive.

    From stop a to stop b it is `entering[b]` plus `factor * matrix[a, b]` for each pair in `between`. Vehicles share
    the matrices, whatever their rates and depots.
    """

    first: Array  # from the vehicle's start to each stop
    entering: Array
    last: Array  # from each stop to the vehicle's end
    empty: float = 0.0  # from the start straight to the end
    between: tuple[tuple[float, Array], ...] = ()

    @staticmethod
    def of_visits(amounts: Array) -> Legs:
        """An amount for each stop, from wherever it is reached."""
        return Legs(amounts, amounts, np.zeros(len(amounts)))

    def __add__(self, other: Legs) -> Legs:
        vectors = self.first + other.first, self.entering + other.entering, self.last + other.last
        return Legs(*vectors, self.empty + other.empty, self.between + other.between)

    def __mul__(self, factor: float) -> Legs:
        between = tuple((factor * inner, matrix) for inner, matrix in self.between if factor)
        return Legs(factor * self.first, factor * self.entering, factor * self.last, factor * self.empty, between)

    @property
    def has_distances(self) -> bool:
        """Whether both ends of a leg matter. Two pairs of columns are enough to tell."""
        return any((m[2:, 0] != m[2:, 1]).any() or (m[:-2, -1] != m[:-2, -2]).any() for _, m in self.between)

    def matrix(self) -> Array:
        """The legs between stops, written out."""
        whole = np.tile(self.entering, (len(self.entering), 1))
        for factor, matrix in self.between:
            whole += factor * matrix
        return whole


@dataclass(frozen=True, eq=False)
class Quantity:
    """A load, a time or a count along one vehicle's route.

    It starts at 0 and grows by each leg's step. At a stop it waits to be `low`, and must not be above `high`. At the
    end it must not be above 0, so the last step has the limit taken off. One that must not be too small is negated.
    """

    steps: Legs
    low: Array
    high: Array

    @staticmethod
    def of_total(legs: Legs) -> Quantity:
        """The sum over the route is at most 0."""
        unlimited = np.full(len(legs.first), np.inf)
        return Quantity(legs, -unlimited, unlimited)

    @property
    def is_total(self) -> bool:
        return bool(np.isinf(self.low).all() and np.isinf(self.high).all())

    @property
    def kind(self) -> str:
        """What a user would call it."""
        if not self.steps.between:
            return "a load" if self.steps.entering.any() else "a ban"
        if all(matrix.max() <= 1 and matrix.min() >= 0 for _, matrix in self.steps.between):
            return "a ban"
        if not self.steps.has_distances:
            return "a load"
        return "a length" if self.is_total else "a time"


@dataclass(frozen=True)
class Pair:
    """Two stops that one vehicle visits, or none does."""

    first: int
    second: int
    is_ordered: bool = True


@dataclass(frozen=True, eq=False)
class Rule:
    """A condition, or with a `weight` a part of the cost."""

    expression: Expression
    weight: int | None = None


@dataclass(eq=False)
class Scope:
    """The rules that the tables do not hold, of a stop, a vehicle or the whole plan, and the variables they set."""

    rules: list[Rule] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    closing: list[Expression] = field(default_factory=list)  # conditions that only a finished plan needs to go through


@dataclass(eq=False)
class Vehicle:
    cost: Legs
    quantities: list[Quantity]
    guide: Legs | None = None  # times or distances from its rules, which say what is near if the cost does not
    scope: Scope = field(default_factory=Scope)


@dataclass(frozen=True)
class ListRoutes:
    """The routes are list variables, one for each vehicle. A stop is an item's number."""

    lists: list[ListVariable]
    is_round_trip: bool = False  # the one list closes on itself, and its last item serves as the depot

    @property
    def variables(self) -> Sequence[Variable]:
        return self.lists

    @property
    def size(self) -> int:
        """The places that the model counts on a single route."""
        return len(self.lists[0].family.items)

    def values_for(self, routes: Routes) -> dict[Variable, int]:
        routes = [[*route, len(route)] for route in routes] if self.is_round_trip else routes
        return {each: each.encode(route) for each, route in zip(self.lists, routes, strict=True)}

    def routes_in(self, values: Mapping[Variable, int]) -> Routes:
        routes = [each.decode(values.get(each, 0)) for each in self.lists]
        if self.is_round_trip and (depot := len(self.lists[0].family.items) - 1) in (route := routes[0]):
            return [route[route.index(depot) + 1 :] + route[: route.index(depot)]]
        return routes


@dataclass(frozen=True)
class Successors:
    """The routes are one circuit through places, each with a variable that says which comes next."""

    keys: list[int]  # by place: the number that names it
    links: list[tuple[Variable | None, int, int]]  # by place: the next one's key is `factor * variable + offset`
    stops: list[int]  # the place of each
    starts: list[int]  # by vehicle
    ends: list[int]
    labels: list[tuple[list[Variable], list[int]]]  # an array over the stops, and the value that each vehicle gives it

    @property
    def variables(self) -> Sequence[Variable]:
        return [variable for variable, _, _ in self.links if variable is not None]

    @property
    def size(self) -> int:
        return len(self.keys)

    def values_for(self, routes: Routes) -> dict[Variable, int]:
        following = {place: place for place in self.stops}
        for start, route, end in zip(self.starts, routes, self.ends, strict=True):
            following.update(pairwise([start, *(self.stops[stop] for stop in route), end]))
        links = ((self.links[place], self.keys[target]) for place, target in following.items())
        return {variable: (key - offset) // factor for (variable, factor, offset), key in links if variable is not None}

    def routes_in(self, values: Mapping[Variable, int]) -> Routes:
        stop_with = {self.keys[place]: stop for stop, place in enumerate(self.stops)}
        routes: Routes = [[] for _ in self.starts]
        for route, place in zip(routes, self.starts, strict=True):
            while (link := self.links[place])[0] is None or link[0] in values:
                if (key := link[2] + (0 if link[0] is None else link[1] * values[link[0]])) not in stop_with:
                    break
                route.append(stop_with.pop(key))
                place = self.stops[route[-1]]
        return routes


@dataclass(frozen=True)
class VisitingOrder:
    """The one route is a variable for each position."""

    slots: list[Variable]
    values: list[int]  # of each stop
    fixed: dict[Variable, int]  # where a round trip starts

    @property
    def variables(self) -> Sequence[Variable]:
        return self.slots

    @property
    def size(self) -> int:
        return len(self.slots) + len(self.fixed)

    def values_for(self, routes: Routes) -> dict[Variable, int]:
        return self.fixed | {slot: self.values[stop] for slot, stop in zip(self.slots, routes[0], strict=True)}

    def routes_in(self, values: Mapping[Variable, int]) -> Routes:
        stop_with = {value: stop for stop, value in enumerate(self.values)}
        order = [values[slot] for slot in [*self.fixed, *self.slots] if slot in values]
        turn = next((place for place, value in enumerate(order) if value not in stop_with), 0)
        return [[stop_with[value] for value in order[turn:] + order[:turn] if value in stop_with]]


@dataclass(eq=False)
class Routing:
    spelling: ListRoutes | Successors | VisitingOrder
    vehicles: list[Vehicle]
    stops: list[Scope]
    optional: frozenset[int] = frozenset()
    pairs: list[Pair] = field(default_factory=list)
    base_cost: int = 0  # what the legs and the rules leave out
    least_cost: int | None = None  # proved: no solution costs less
    shared: Scope = field(default_factory=Scope)
    sums: dict[Along, Legs] = field(default_factory=dict)  # the loops within the rules that add up a table
    defined: list[tuple[Variable, Expression]] = field(
        default_factory=list
    )  # no rule has them; each follows the earlier

    @property
    def scopes(self) -> list[Scope]:
        return [*self.stops, *(vehicle.scope for vehicle in self.vehicles), self.shared]

    def routes_in(self, values: Mapping[Variable, int]) -> Routes:
        """What can be kept of any values: no stop twice, and of a pair both stops in their order or neither."""
        routes = self.spelling.routes_in(values)
        places = {stop: (vehicle, place) for vehicle, route in enumerate(routes) for place, stop in enumerate(route)}
        for pair in self.pairs:
            first, second = places.get(pair.first, (-1, 0)), places.get(pair.second, (-2, 0))
            if first[0] != second[0] or (pair.is_ordered and first > second):
                places[pair.first] = places[pair.second] = -1, 0
        return [
            [stop for place, stop in enumerate(route) if places[stop] == (vehicle, place) and stop < len(self.stops)]
            for vehicle, route in enumerate(routes)
        ]
