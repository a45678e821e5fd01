"""Forward checking: revise the neighbors of a variable that was just assigned, and look no further."""

from collections.abc import Container

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def forward_check(reviser: Reviser, draft: Draft, variable: int, assigned: Container[int]) -> None:
    """`assigned` holds the variable, and those that were assigned and checked before it."""
    arcs = reviser.arcs(reviser.relations_on[variable])
    reviser.revise_each(((other, relation) for other, relation in arcs if other not in assigned), draft)
