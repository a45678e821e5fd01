"""Forward checking: revise the neighbors of a variable that was just assigned, and look no further."""

from collections.abc import Container

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def forward_check(reviser: Reviser, draft: Draft, variable: int, assigned: Container[int]) -> None:
    """`assigned` holds the variable, and those that were assigned and checked before it."""
    arcs = [
        (other, relation)
        for relation in reviser.relations_on[variable]
        if len(relation.scope) <= 2 or not reviser.may_skip(relation, draft)
        for other in relation.scope
        # An approximate relation may have left the variable a value that it forbids.
        if other not in assigned or (other == variable and relation.approximate)
    ]
    reviser.revise_each(arcs, draft)
