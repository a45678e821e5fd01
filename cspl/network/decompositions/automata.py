"""The decomposition of `automaton`: a helper for the state after each value, and a table for each step.

The tables overlap in one variable each, so arc consistency on them is arc consistency on the whole (Beldiceanu,
Carlsson and Petit, 2004).
"""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.build import apply, member, table
from cspl.network.decompositions.decomposition import Decomposition
from cspl.network.domain import Domain
from cspl.network.expression import Expression, domain_of
from cspl.network.globals.automaton import Transitions, transitions_of

Move = tuple[int, int, int]
MAX_SUBSETS = 2_000  # of states, beyond the automaton's own number; `.* a .{20}` would need a million
DEAD = -1  # the state after a value that has no move


def automaton(
    parts: Decomposition, values: Sequence[Expression], start: Sequence[int], moves: Sequence[int], ends: Sequence[int]
) -> None:
    transitions = transitions_of(tuple(moves))
    if deterministic := _determinized(transitions, start[0], set(ends)):
        _chain_of_tables(parts, values, _useful_moves(values, *deterministic))
    else:
        _reachable_states(parts, values, transitions, start[0], ends)


def _determinized(transitions: Transitions, start: int, ends: set[int]) -> tuple[list[dict[int, int]], set[int]] | None:
    """The subset construction: each state's moves, from the start 0, and the accepting states. None if too large."""
    subsets = [frozenset([start])]
    numbers = {subsets[0]: 0}
    moves = []
    for subset in subsets:  # which grows meanwhile
        targets: dict[int, set[int]] = {}
        for state in sorted(subset):
            for value, following in transitions.get(state, {}).items():
                targets.setdefault(value, set()).update(following)
        for target in map(frozenset, targets.values()):
            if target not in numbers:
                numbers[target] = len(subsets)
                subsets.append(target)
        moves.append({value: numbers[frozenset(target)] for value, target in targets.items()})
        if len(subsets) > len(transitions) + MAX_SUBSETS:
            return None
    return moves, {number for subset, number in numbers.items() if subset & ends}


def _useful_moves(values: Sequence[Expression], moves: list[dict[int, int]], ends: set[int]) -> list[list[Move]]:
    """For each value, the moves that lie on some path from the start to an end."""
    layers, states = [], {0}
    for domain in map(domain_of, values):
        layer = [(state, *move) for state in states for move in moves[state].items() if move[0] in domain]
        layers.append(layer)
        states = {following for _, _, following in layer}
    states = ends
    for layer in reversed(layers):
        layer[:] = [move for move in layer if move[2] in states]
        states = {state for state, _, _ in layer}
    return layers


def _chain_of_tables(parts: Decomposition, values: Sequence[Expression], layers: list[list[Move]]) -> None:
    if not all(layers):
        parts.require(0)
        return
    state: Expression = 0
    shared: dict[frozenset[Move], frozenset[Move]] = {}  # most steps have the same rows
    for value, layer in zip(values, layers, strict=True):
        rows = shared.setdefault(frozenset(layer), frozenset(layer))
        targets = sorted({following for _, _, following in layer})
        following = parts.new_variable(Domain.of(targets if parts.asserted else [DEAD, *targets]))
        step = table([state, value, following], rows)
        if not parts.asserted:
            stuck = table([state, value], frozenset(move[:2] for move in layer), allowed=False)
            step = apply("or", step, apply("and", stuck, apply("==", following, DEAD)))
        parts.define(step)
        state = following
    parts.require(apply("!=", state, DEAD))


def _reachable_states(
    parts: Decomposition, values: Sequence[Expression], transitions: Transitions, start: int, ends: Sequence[int]
) -> None:
    """A truth value for each state at each step: whether some moves lead there."""
    reached: dict[int, Expression] = {start: 1}
    for value in values:
        ways: dict[int, list[Expression]] = {}
        for state, is_reached in reached.items():
            labels: dict[int, list[int]] = {}
            for label, targets in transitions.get(state, {}).items():
                for target in targets:
                    labels.setdefault(target, []).append(label)
            for target, read in labels.items():
                ways.setdefault(target, []).append(apply("and", is_reached, member(value, Domain.of(read))))
        reached = {target: parts.helper_for(apply("or", *options)) for target, options in ways.items()}
    parts.require(apply("or", *(reached[end] for end in ends if end in reached)))
