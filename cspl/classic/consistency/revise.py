"""REVISE*(X, C): keep a value of X if some values of C's other variables satisfy C's chunk with it."""

from collections.abc import Sequence
from itertools import product

from cspl.network.evaluator import Code, Values


def revise(place: int, domains: Sequence[Values], chunk: Code) -> list[int]:
    """The values that X keeps. `domains` has the current values of each variable of C, and X is at `place`."""
    before, after = domains[:place], domains[place + 1 :]
    return [value for value in domains[place] if any(map(chunk, product(*before, [value], *after)))]
