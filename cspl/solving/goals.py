"""The ranked objectives of a network, as costs that a search minimizes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cspl.network import build
from cspl.network.evaluator import Undefined, Values, make_chunk
from cspl.network.expression import Expression, variables_of
from cspl.network.network import Constraint, Network, Objective
from cspl.network.numbers import Number
from cspl.solving.checker import wrong_answer


class Candidate(NamedTuple):
    """A solution and its worth. Of two, the one with the lower `costs`, compared as tuples, is better."""

    values: Values
    costs: tuple[int, ...]
    objectives: tuple[Number, ...]  # as the model states them


class Goals:
    def __init__(self, network: Network) -> None:
        self.stages = [network.stage(rank) for rank in range(max(1, len(network.objectives)))]
        self._costs = [stage.cost() for stage in self.stages]
        self._chunks = [make_chunk(cost) for cost in self._costs]

    @property
    def depend_on_hidden(self) -> bool:
        """Whether two solutions that look the same may differ in worth."""
        return any(variable.hidden for variable in variables_of(self._costs))

    def rate(self, values: Values) -> Candidate | None:
        """None where an objective is undefined, which rules the assignment out."""
        try:
            costs = tuple(int(chunk(values)) for chunk in self._chunks)
        except Undefined:
            return None
        return Candidate(values, costs, tuple(map(Network.objective_for, self.stages, costs)))

    def candidate(self, solution: Values) -> Candidate:
        """As `rate`, for what a search has given as a solution."""
        if (candidate := self.rate(solution)) is None:
            raise wrong_answer("its objective is undefined")
        return candidate

    def equal_to(self, costs: Sequence[int]) -> list[Constraint]:
        return [stage.cost_limit("==", cost) for stage, cost in zip(self.stages, costs, strict=True)]

    def worse_than(self, costs: Sequence[int]) -> Constraint:
        worse: Expression = build.apply(">", self._costs[-1], costs[-1])
        for cost, reached in reversed(list(zip(self._costs, costs, strict=True))[:-1]):
            decided = build.apply("or", build.apply(">", cost, reached), worse)
            worse = build.apply("and", build.apply(">=", cost, reached), decided)
        return Constraint(worse)

    def comparing(self, rank: int, comparison: str, cost: int) -> Expression:
        return build.apply(comparison, self._costs[rank], cost)

    def backward(self) -> list[Objective]:
        """The costs as objectives, the last first."""
        return [Objective(cost) for cost in reversed(self._costs)]
