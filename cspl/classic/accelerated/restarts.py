"""A search for one solution that is stuck deep in the tree starts again with other tie-breaks, and more patience."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from random import Random

from cspl.network.search import Settings

# Under this many choices, backtracking would never get back to a bad early one; only starting again can mend it.
TOO_DEEP = 40
PATIENCE = 200  # dead ends without getting any deeper, before the first restart
NEARLY = 1.5  # after a restart, a value that rules out this many times the least is as good as the best

Visit = tuple[int, bool, bool]  # a node's depth, whether it is a dead end, and whether its variable had several values


def loosened(ranked: Iterable[tuple[int, int]], random: Random) -> Iterator[int]:
    """The values, given by rank with what each rules out. Any that is nearly the best may come first.

    Exact ties are too rare to lead elsewhere, so without this each restart would get stuck as the first did.
    """
    remaining = iter(ranked)
    best = [next(remaining)]
    while (following := next(remaining, None)) and following[0] <= NEARLY * best[0][0]:
        best.append(following)
    first = best.pop(random.randrange(len(best)))
    return (value for _, value in chain([first], best, [following] if following else [], remaining))


def walk_to_solution(
    walk: Callable[[], Iterable[Visit]], restart: Callable[[Random], None], variables: int, settings: Settings
) -> bool:
    """Follow walks until a node assigns all the variables. False if one ends without that."""
    random = Random(settings.seed)
    has_ties = settings.variable != "first" and not callable(settings.variable)
    patience = PATIENCE if has_ties and not settings.textbook else float("inf")
    choices = [0] * (variables + 1)  # by depth: the assumptions so far whose variable had several values
    while True:
        deepest = dead_ends = 0
        for depth, failed, was_open in walk():
            if depth == variables and not failed:
                return True
            if depth:
                choices[depth] = choices[depth - 1] + was_open
            if depth > deepest:
                deepest, dead_ends = depth, 0
            dead_ends += failed
            if dead_ends > patience and choices[depth] > TOO_DEEP:
                break
        else:
            return False
        restart(random)
        patience *= 1.25
