"""Lists solutions as users see them: those that differ only in hidden variables are one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint
from cspl.network.search import Search
from cspl.solving.restrictions import Key, fixed, key_of, restricted
from cspl.solving.searcher import Searcher

# Repeats in a row after which it is quicker to step around the repeated solution, with a search for each variable.
REPEATS, REPEATS_PER_VARIABLE = 20, 10


class Part(NamedTuple):
    """Some of the solutions."""

    constraints: list[Constraint]
    free: Sequence[Variable]  # the visible variables that those leave more than one value


def repeats(search: Search) -> bool:
    """Whether it may list solutions that look the same."""
    return not search.projects and any(variable.hidden for variable in search.network.variables)


def distinct_solutions(search: Search, searcher: Searcher) -> Iterator[Values]:
    """The solutions of a search that has not yet begun, each once. They are not checked."""
    return _without_repeats(search, searcher) if repeats(search) else search.solutions()


def _without_repeats(search: Search, searcher: Searcher) -> Iterator[Values]:
    network, budget, visible = search.network, search.settings.budget, search.network.visible
    seen: set[Key] = set()
    waiting = [iter([Part([], [variable for variable in visible if variable.domain.size > 1])])]
    while waiting:
        if (part := next(waiting[-1], None)) is None:
            waiting.pop()
            continue
        if part.constraints:
            search = searcher.start(restricted(network, part.constraints), budget)
        repeated = 0
        for values in search.solutions():
            budget.check()
            if (key := key_of(values, visible)) in seen:
                repeated += 1
            else:
                seen.add(key)
                repeated = 0
                yield values
            if repeated > REPEATS + REPEATS_PER_VARIABLE * len(part.free):
                waiting.append(_around(part, values))
                break


def _around(part: Part, values: Values) -> Iterator[Part]:
    """The part without one solution, divided by the first variable that differs from it (Lawler's partition)."""
    agreeing = list(part.constraints)
    for position, variable in enumerate(part.free):
        value = values[variable.index]
        yield Part([*agreeing, Constraint(build.apply("!=", variable, value))], part.free[position:])
        agreeing.append(fixed(variable, value))
