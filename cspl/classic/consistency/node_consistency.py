"""Node consistency: every value satisfies the constraints on its variable alone."""

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def node_consistency(reviser: Reviser, draft: Draft) -> None:
    reviser.revise_each(reviser.arcs(relation for relation in reviser.relations if len(relation.scope) == 1), draft)
