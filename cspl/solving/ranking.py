"""The best few solutions, best first: all the optimal ones, then the best of the rest, and so on."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.network.evaluator import Values
from cspl.solving.checker import wrong_answer
from cspl.solving.goals import Candidate, Goals
from cspl.solving.optimization import Optimizer
from cspl.solving.projection import distinct_solutions
from cspl.solving.restrictions import Key, excluding, key_of, restricted
from cspl.solving.searcher import Searcher


class Ranking:
    """It keeps the `size` best solutions that were met on the way, to stand in if a stop comes before their proof."""

    def __init__(self, searcher: Searcher, goals: Goals, size: int) -> None:
        self.searcher, self.goals, self.size = searcher, goals, size
        self._visible = searcher.network.visible
        self._listed: set[Key] = set()
        self._met: dict[Key, Candidate] = {}  # and not listed

    def meet(self, candidate: Candidate) -> None:
        key = key_of(candidate.values, self._visible)
        if key not in self._met or candidate.costs < self._met[key].costs:
            self._met[key] = candidate
        if len(self._met) > 2 * self.size:
            self._met = dict(sorted(self._met.items(), key=lambda item: item[1].costs)[: self.size])

    def runners_up(self) -> list[Candidate]:
        """The best solutions that are known and not listed, best first."""
        return sorted(self._met.values(), key=lambda candidate: candidate.costs)

    def solutions(self, best: Candidate | None) -> Iterator[Values]:
        """Every solution in order, given an optimal one."""
        network, goals, searcher = self.searcher.network, self.goals, self.searcher
        while best is not None:
            yield from self._list(best.values)
            ties = network.with_constraints([*network.constraints, *goals.equal_to(best.costs)])
            for values in distinct_solutions(searcher.start(ties), searcher):
                searcher.checker.require(values)
                if goals.candidate(values).costs != best.costs:
                    raise wrong_answer("it is out of order")
                yield from self._list(values)
            # With other hidden values, a solution that is listed could come again at a worse cost.
            listed = excluding(self._listed, self._visible) if goals.depend_on_hidden else []
            rest = restricted(network, [goals.worse_than(best.costs), *listed])
            optimizer = Optimizer(rest, searcher, goals, next(iter(self.runners_up()), None))
            for candidate in optimizer.improvements():
                self.meet(candidate)
            best = optimizer.best

    def _list(self, values: Values) -> Iterator[Values]:
        if (key := key_of(values, self._visible)) not in self._listed:
            self._listed.add(key)
            self._met.pop(key, None)
            yield values
