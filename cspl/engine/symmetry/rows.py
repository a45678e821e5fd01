"""Interchangeable rolls, bins, vans and machines.

Such a thing is an index on some axes of some arrays, and a value of some others. Indexes that the problem seems to use
alike are candidates, and count once it is proved that permuting them maps the problem to itself. The tie breakers are
lex-leader constraints (Crawford, Ginsberg, Luks and Roy, 1996) under one order of all variables, so they all agree.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import prod
from typing import NamedTuple

from cspl.budget import Budget
from cspl.engine.problem import Problem
from cspl.engine.symmetry.permutations import Symmetry, Verifier
from cspl.engine.symmetry.signatures import MAX_LISTED, Signatures
from cspl.network import build
from cspl.network.expression import Expression, Variable
from cspl.network.network import Declaration

MAX_LOOSE = 50  # variables outside arrays; more are helpers of a flattened model, which no axis would move along
MAX_VERIFIED = 300_000  # nodes, in all proofs after the first few
MAX_COMPARED, MAX_PREFIX = 5000, 40  # variables in all tie breakers, and in one
VALUES = -1  # in the place of an axis

Classes = tuple[tuple[int, ...], ...]  # of positions on an axis


class Place(NamedTuple):
    """An axis of an array, or its values."""

    array: Declaration
    axis: int

    def positions(self) -> Iterator[tuple[int, Variable]]:
        """Each variable, after its position on the axis."""
        length, stride = len(self.array.axes[self.axis]), self.stride
        return ((place // stride % length, variable) for place, variable in enumerate(self.array.variables))

    @property
    def stride(self) -> int:
        return prod(map(len, self.array.axes[self.axis + 1 :]))

    @property
    def values(self) -> list[int]:
        return list(self.array.variables[0].domain)


def tie_breakers(
    problem: Problem, declarations: Sequence[Declaration], budget: Budget
) -> tuple[list[Expression], list[Symmetry]]:
    """Conditions that leave, of any solution, some other of the same cost; and the swaps that lead to that one."""
    arrays = [each for each in declarations if each.axes and not problem.domains.keys().isdisjoint(each.variables)]
    numbers = {variable: number for number, array in enumerate(arrays) for variable in array.variables}
    if not arrays or sum(variable not in numbers for variable in problem.domains) > MAX_LOOSE:
        return [], []
    signatures = Signatures(problem, numbers, budget)
    swaps = _proved_swaps(problem, _candidates(problem, arrays, signatures), budget)
    rising = {variable for swap in swaps for variable in swap.renamed}
    tangled = {variable for swap in swaps for variable in swap.images if variable in swap.renamed}
    # Small arrays come first, as they say whether a thing is used at all; and heavy items, which fail soonest.
    order = sorted(
        (variable for variable, domain in problem.domains.items() if variable in numbers and domain.size > 1),
        key=lambda each: (each in tangled, len(arrays[numbers[each]].variables), -signatures.weights[each]),
    )
    ranks = {variable: rank for rank, variable in enumerate(order)}
    length = max(2, min(MAX_PREFIX, MAX_COMPARED // (len(swaps) or 1)))
    return [each for swap in swaps if (each := _leads(swap, ranks, rising, length)) != 1], swaps


def _candidates(
    problem: Problem, arrays: list[Declaration], signatures: Signatures
) -> dict[tuple[int, Classes], list[Place]]:
    """The places, by their length and the classes of positions that are used alike there."""
    found: dict[tuple[int, Classes], list[Place]] = {}

    def add(place: Place, hashes: list[int]) -> None:
        classes: dict[int, list[int]] = {}
        for position, each in enumerate(hashes):
            classes.setdefault(each, []).append(position)
        if alike := tuple(tuple(positions) for positions in classes.values() if len(positions) > 1):
            found.setdefault((len(hashes), alike), []).append(place)

    for number, array in enumerate(arrays):
        for axis, labels in enumerate(array.axes):
            hashes = [0] * len(labels)
            for position, variable in Place(array, axis).positions():
                if variable in problem.domains:
                    hashes[position] += hash((signatures.of_variables[variable], problem.domains[variable].size))
            add(Place(array, axis), hashes)
        if number not in signatures.numeric and array.variables[0].domain.size <= MAX_LISTED:
            place, uses = Place(array, VALUES), signatures.of_values[number]
            domains = Counter(problem.domains[each] for each in array.variables if each in problem.domains)
            takers = [sum(count for domain, count in domains.items() if value in domain) for value in place.values]
            add(place, [hash((uses[value], count)) for value, count in zip(place.values, takers, strict=True)])
    return found


def _proved_swaps(
    problem: Problem, candidates: dict[tuple[int, Classes], list[Place]], budget: Budget
) -> list[Symmetry]:
    """A swap and a rotation of a class generate all its permutations, so two proofs do for any number of swaps."""
    trials = [(positions, places) for (_, classes), places in candidates.items() for positions in classes]
    trials.sort(key=lambda trial: -len(trial[0]))
    if not trials:
        return []
    verifier, swaps, allowance = Verifier(problem, budget), list[Symmetry](), 6 + MAX_VERIFIED // problem.size
    for positions, places in trials:
        for chosen in _subsets(places):
            rotation = dict(zip(positions, (*positions[1:], positions[0]), strict=True))
            generators = [{positions[0]: positions[1], positions[1]: positions[0]}, rotation][: len(positions) - 1]
            for moves in generators:
                allowance -= 1
                permutation = _permutation(problem, chosen, moves)
                if allowance < 0 or permutation is None or not verifier.is_symmetry(permutation):
                    break
            else:
                made = (_permutation(problem, chosen, {one: other, other: one}) for one, other in pairwise(positions))
                swaps += filter(None, made)
                if chosen is places:
                    break
            if allowance <= 0:
                return swaps
    return swaps


def _subsets(places: list[Place]) -> list[list[Place]]:
    """Places of one length mostly stand for one thing, but may stand for several by chance."""
    singles = [[place] for place in places] if len(places) > 1 else []
    others = [[each for each in places if each is not place] for place in places] if len(places) > 2 else []
    return [places, *others, *singles]


def _permutation(problem: Problem, places: list[Place], moves: dict[int, int]) -> Symmetry | None:
    """None if the arrays differ in their values."""
    permutation = Symmetry({}, set(), {})
    shifts: Counter[tuple[Declaration, int]] = Counter()
    for place in places:
        if place.axis == VALUES:
            values = place.values
            names = {values[old]: values[new] for old, new in moves.items()}
            if permutation.renamed and names != permutation.names:
                return None
            permutation.names = names
            permutation.renamed.update(problem.domains.keys() & place.array.variables)
            continue
        stride, count = place.stride, len(place.array.variables)
        for block in range(0, count, stride * len(place.array.axes[place.axis])):
            for old, new in moves.items():
                for index in range(block + old * stride, block + (old + 1) * stride):
                    shifts[place.array, index] += (new - old) * stride
    for (array, index), shift in shifts.items():
        if array.variables[index] in problem.domains:
            permutation.images[array.variables[index]] = array.variables[index + shift]
    return permutation


def _leads(swap: Symmetry, ranks: dict[Variable, int], rising: set[Variable], length: int) -> Expression:
    """That a solution comes no later than its image, as far as the first variables that the swap changes tell.

    Low values come first for a `rising` variable, which some swap renames, and high ones for any other. That order must
    not depend on the swap: only then does the first solution of each class satisfy all tie breakers at once.
    """
    steps: list[tuple[Expression, Expression]] = []  # it is no later there; it is earlier
    for variable in sorted(ranks.keys() & {*swap.images, *swap.renamed}, key=ranks.__getitem__):
        image = swap.images.get(variable, variable)
        if len(steps) == length or (variable in swap.renamed and image is not variable):
            break
        if variable in swap.renamed:
            low, high = sorted(swap.names)
            steps.append((build.apply("!=", variable, high), build.apply("==", variable, low)))
        elif ranks[variable] < ranks[image]:
            lesser, greater = (variable, image) if variable in rising else (image, variable)
            steps.append((build.apply("<=", lesser, greater), build.apply("<", lesser, greater)))
    rest: Expression = 1
    for no_later, earlier in reversed(steps):
        rest = build.apply("and", no_later, build.apply("or", earlier, rest))
    return rest
