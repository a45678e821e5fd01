"""Draws solutions at random.

Where all the solutions can be listed, the draw is uniform (reservoir sampling). Otherwise a random assignment is
drawn, and a solution is pulled toward it, by holding more and more variables to their drawn values.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from random import Random

from cspl.budget import Stopped
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.lists import ListFamily, ListVariable
from cspl.network.network import Constraint, Network
from cspl.solving.projection import distinct_solutions
from cspl.solving.restrictions import Key, excluding, fixed, key_of, restricted
from cspl.solving.searcher import Searcher, Share

# Effort is limited by counts and not by time, so that one seed gives one draw.
FEW = 20_000  # solutions that are listed,
MOST_VALUES = 2_000_000  # unless they have more values than this in all
LISTING_CONFLICTS, PULLING_CONFLICTS = 50_000, 500  # besides a few times what the first solution took
MOST_PULLS, FEWEST_PULLS = 100, 4  # searches for one draw,
PULLED_NODES = 300_000  # which are fewer where the model is large: together they set up about so many nodes
WIDE = 32  # values of a domain, past which a miss rules out all the values beyond it


class _Enough(Stopped):
    """The effort that was set aside is spent."""


class Sampler:
    """Draws up to `size` different solutions of a network that has nothing to optimize."""

    def __init__(self, network: Network, searcher: Searcher, size: int) -> None:
        self.network, self.searcher, self.size = network, searcher, size
        self.random = Random(searcher.settings.seed)
        self._visible = network.visible
        self._reservoir: list[Values] = []
        self._drawn: set[Key] = set()
        self._first_conflicts = 0  # what the first solution took

    def spares(self) -> list[Values]:
        """Solutions that are known and not drawn, to stand in after a stop. They are not checked."""
        return [values for values in self._reservoir if key_of(values, self._visible) not in self._drawn]

    def solutions(self) -> Iterator[Values]:
        """They are not checked."""
        listed_all = self._fill_reservoir()
        self.random.shuffle(self._reservoir)
        for values in self._reservoir if listed_all else self._pulled_solutions():
            self._drawn.add(key_of(values, self._visible))
            yield values

    def _fill_reservoir(self) -> bool:
        """Whether all the solutions took part."""
        few = max(self.size, min(FEW, MOST_VALUES // (len(self.network.variables) + 1)))
        before = self.searcher.effort.conflicts
        share = Share(self.searcher.budget)
        search = self.searcher.start(self.network, share)
        try:
            for number, values in enumerate(distinct_solutions(search, self.searcher)):
                if number == 0:
                    self._first_conflicts = self.searcher.effort.conflicts - before
                    self._limit(share, LISTING_CONFLICTS)
                if number < self.size:
                    self._reservoir.append(values)
                elif (place := self.random.randrange(number + 1)) < self.size:
                    self._reservoir[place] = values
                if number == few:
                    return False
        except _Enough:
            return False
        return True

    def _limit(self, share: Share, conflicts: int) -> Share:
        most = self.searcher.effort.conflicts + conflicts + 3 * self._first_conflicts

        def watch() -> None:
            if self.searcher.effort.conflicts > most:
                raise _Enough("enough conflicts")

        share.watch = watch
        return share

    def _pulled_solutions(self) -> Iterator[Values]:
        nodes = len(self.network.variables) + sum(
            getattr(constraint.expression, "size", 1) for constraint in self.network.constraints
        )
        pulls = max(FEWEST_PULLS, min(MOST_PULLS, PULLED_NODES // (nodes * self.size)))
        while True:
            rest = restricted(self.network, excluding(self._drawn, self._visible))
            spares = self.spares()
            if (values := spares[0] if spares else self.searcher.first(rest)) is None:
                return
            yield self._pull(rest, values, pulls)

    def _pull(self, network: Network, values: Values, pulls: int) -> Values:
        """The whole target is tried first, so any solution can come. Then it is tried in blocks of variables, which
        grow while they fit."""
        waiting = self.random.sample(self._visible, len(self._visible))
        choices = {variable: variable.domain for variable in waiting}
        target = {variable.index: self._choose(variable.domain) for variable in waiting}
        for family in network.families:
            target |= self._choose_lists(family)
        if (found := self._try(network, waiting, target)) is not None:
            return found
        held: list[Constraint] = []
        width = 1
        for _ in range(pulls):
            if not waiting:
                break
            block = waiting[:width]
            fits = all(values[variable.index] == target[variable.index] for variable in block)
            if (found := values if fits else self._try(restricted(network, held), block, target)) is not None:
                held += [fixed(variable, target[variable.index]) for variable in block]
                values, waiting, width = found, waiting[width:], 2 * width
            elif len(block) > 1:
                width = len(block) // 2
            elif isinstance(block[0], ListVariable):
                target |= self._choose_lists(block[0].family)
            else:
                (variable,) = block
                choices[variable] = _without(choices[variable], target[variable.index], values[variable.index])
                target[variable.index] = self._choose(choices[variable])
        return values

    def _try(self, network: Network, block: list[Variable], target: dict[int, int]) -> Values | None:
        """A solution in which the block has its target values, if one is soon found."""
        network = restricted(network, [fixed(variable, target[variable.index]) for variable in block])
        try:
            return self.searcher.first(network, self._limit(Share(self.searcher.budget), PULLING_CONFLICTS), target)
        except _Enough:
            return None

    def _choose_lists(self, family: ListFamily) -> dict[int, int]:
        numbers = self.random.sample(range(len(family.items)), len(family.items))
        if family.length is None:
            numbers = [each for each in numbers if each not in family.optional or self.random.random() < 1 / 2]
        numbers = numbers[: family.length]
        cuts = [0, *sorted(self.random.randint(0, len(numbers)) for _ in family.lists[1:]), len(numbers)]
        return {
            each.index: each.encode(numbers[a:b]) for each, (a, b) in zip(family.lists, pairwise(cuts), strict=True)
        }

    def _choose(self, domain: Domain) -> int:
        position = self.random.randrange(domain.size)
        for low, high in domain.intervals:
            if position <= high - low:
                break
            position -= high - low + 1
        return low + position


def _without(choices: Domain, missed: int, known: int) -> Domain:
    """The values left to try after a miss. The one that is known to fit stays; a wide domain shrinks toward it."""
    low = high = missed
    if choices.size > WIDE:
        low, high = (missed, choices.high) if missed > known else (choices.low, missed)
    return choices.difference(Domain.between(low, high))
