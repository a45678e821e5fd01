"""The three questions that one pass over a tree answers, and the terms of the cost that the third adds up."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import add, mul
from typing import NamedTuple

from cspl.classic.structure.graph import Scope
from cspl.network.evaluator import Undefined, Values, make_chunk
from cspl.network.expression import Expression, Sum, variables_of
from cspl.network.network import Network


class Question(NamedTuple):
    """How the scores of partial solutions combine. None is the score where there is no solution."""

    neutral: int  # the score of assigning nothing
    both: Callable[[int, int], int]  # of two independent parts
    either: Callable[[Iterator[int]], int | None]  # of alternatives


IS_THERE_ONE = Question(0, add, lambda scores: next(scores, None))
HOW_MANY = Question(1, mul, lambda scores: sum(scores) or None)
HOW_CHEAP = Question(0, add, lambda scores: min(scores, default=None))


class Factor(NamedTuple):
    """A score that depends on just these variables. It reads them from the whole assignment."""

    scope: Scope
    score: Callable[[Values], int | None]


def cost_factors(network: Network) -> list[Factor]:
    """The cost without its constant, term by term, so that a long sum does not tie its variables together."""
    cost = network.cost()
    if isinstance(cost, Sum):
        return list(map(_term, cost.coefficients, cost.operands))
    return [] if isinstance(cost, int) else [_term(1, cost)]


def _term(coefficient: int, expression: Expression) -> Factor:
    chunk = make_chunk(expression)

    def score(values: Values) -> int | None:
        try:
            return coefficient * chunk(values)
        except Undefined:
            return None

    return Factor(tuple(variable.index for variable in variables_of([expression])), score)
