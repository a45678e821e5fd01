"""`automaton(values, start, moves, ends)`: some moves that read the values lead from `start` to one of `ends`."""

from collections.abc import Sequence
from functools import lru_cache

from cspl.network.domain import Interval
from cspl.network.globals.definition import MOVES, STATE, STATES, VALUES, GlobalConstraint

Transitions = dict[int, dict[int, set[int]]]  # by state and value, the next states


@lru_cache(maxsize=64)
def transitions_of(moves: tuple[int, ...]) -> Transitions:
    """From triples laid end to end. The result is shared, and must not be changed."""
    transitions: Transitions = {}
    for state, value, following in zip(moves[::3], moves[1::3], moves[2::3], strict=True):
        transitions.setdefault(state, {}).setdefault(value, set()).add(following)
    return transitions


def holds(values: Sequence[int], start: Sequence[int], moves: Sequence[int], ends: Sequence[int]) -> bool:
    transitions, states = transitions_of(tuple(moves)), set(start)
    for value in values:
        states = {following for state in states for following in transitions.get(state, {}).get(value, ())}
    return not states.isdisjoint(ends)


def possible(
    values: Sequence[Interval], start: Sequence[Interval], moves: Sequence[Interval], ends: Sequence[Interval]
) -> bool:
    transitions, states = transitions_of(tuple([number for number, _ in moves])), {start[0][0]}
    for low, high in values:
        states = {
            following
            for state in states
            for value, targets in transitions.get(state, {}).items()
            if low <= value <= high
            for following in targets
        }
    return any(end in states for end, _ in ends)


DEFINITION = GlobalConstraint(
    "automaton", {"values": VALUES, "start": STATE, "moves": MOVES, "ends": STATES}, holds, possible
)
