"""Rewrites the clauses of a flat model. All solutions stay, and so do the numbers of variables and literals."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.views import negated
from cspl.engine.flatten.builder import Builder


def simplify_clauses(builder: Builder) -> None:
    """Of literals that imply each other, only the first is used. Clauses that hold or are repeated are dropped."""
    flat, holds = builder.flat, builder.literals.holds
    standing_for = _representatives(builder)
    true_literals = set(filter(holds, range(builder.literals.count)))
    kept: dict[frozenset[int], tuple[list[int], int]] = {}
    for count, (clause, source) in enumerate(zip(flat.clauses, flat.clause_sources, strict=True)):
        if not count & 1023:
            builder.budget.check()
        if true_literals.isdisjoint(clause):
            renamed = list(map(standing_for.__getitem__, clause))
            if len(renamed) > 2 or renamed[0] != negated(renamed[1]):
                kept.setdefault(frozenset(renamed), (renamed, source))
    flat.clauses = [clause for clause, _ in kept.values()]
    flat.clause_sources = [source for _, source in kept.values()]
    for literal, first in enumerate(standing_for):
        if literal != first:
            flat.clauses.append([negated(first), literal])
            flat.clause_sources.append(kinds.NONE)


def _representatives(builder: Builder) -> list[int]:
    """For each literal, the first that pairs of binary clauses make it equal to."""
    parent = list(range(builder.literals.count))

    def find(literal: int) -> int:
        while parent[literal] != literal:
            parent[literal] = literal = parent[parent[literal]]
        return literal

    binary = {(min(clause), max(clause)) for clause in builder.flat.clauses if len(clause) == 2}
    for one, other in binary:
        if (negated(one), negated(other)) in binary:
            first, second = sorted([find(one), find(negated(other))])
            if first != negated(second):
                parent[second], parent[negated(second)] = first, negated(first)
    return [literal if literal == above else find(literal) for literal, above in enumerate(parent)]
