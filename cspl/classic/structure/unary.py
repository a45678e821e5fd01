"""Settles the constraints on one variable or none before a search begins, without writing out a wide domain."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.network.domain import Domain, Interval
from cspl.network.expression import conjuncts
from cspl.network.intervals import FALSE, TRUE, estimate
from cspl.network.network import Constraint, Network

MOST_PIECES = 20_000  # `x % 2 == 0` would cut a wide range into as many pieces as it has values


def settle_unary(network: Network, budget: Budget) -> tuple[list[Domain], list[Constraint]] | None:
    """The narrowed domains and the constraints that remain, split at `and`. None if there can be no solution."""
    domains = [variable.domain for variable in network.variables]
    remaining = []
    for whole in network.constraints:
        for part in conjuncts(whole.expression):
            budget.check()
            constraint = Constraint(part, whole.span, whole.label, whole.bindings)
            scope = constraint.scope
            if not scope:
                if not constraint.chunk(()):
                    return None
            elif len(scope) == 1 and (kept := _satisfying(domains[scope[0].index], constraint, budget)) is not None:
                domains[scope[0].index] = kept
            else:
                remaining.append(constraint)
    return (domains, remaining) if all(domains) else None


def _satisfying(domain: Domain, constraint: Constraint, budget: Budget) -> Domain | None:
    """Halve each range until its bounds decide the constraint. None if that takes too many pieces."""
    kept: list[Interval] = []
    pieces = list(reversed(domain.written))
    for _ in range(MOST_PIECES + len(pieces)):
        if not pieces:
            return Domain(kept)
        budget.check()
        low, high = piece = pieces.pop()
        if low == high:
            truth = TRUE if constraint.chunk([low]) else FALSE
        else:
            truth = estimate(constraint.expression, {constraint.scope[0]: piece}.__getitem__)
        if truth == TRUE:
            kept.append(piece)
        elif truth != FALSE:
            middle = (low + high) // 2
            pieces += [(middle + 1, high), (low, middle)]
    return None
