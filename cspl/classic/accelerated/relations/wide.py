"""Relations over many variables. Revising all the arcs of one costs far more than asking if any can prune."""

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.state import Draft

WIDE = 16  # variables


def may_skip(relation: Relation, draft: Draft, work: Work) -> bool:
    return len(relation.scope) > WIDE and relation.idle(draft, work)
