"""AC-3: keep a queue of arcs, and when a domain shrinks, queue again only the arcs that depend on it."""

from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def ac3(reviser: Reviser, draft: Draft, *, every_neighbor: bool = False) -> None:
    """Some books queue the arc back from the neighbor that was just revised against too, which can remove nothing."""
    reviser.require_binary("AC-3")
    queue = ArcQueue(reviser.arcs(reviser.relations))
    while queue.waiting and not draft.failure:
        variable, relation = arc = queue.pop()
        before = draft[variable]
        if reviser.revise(variable, relation, draft) and not draft.failure:
            for neighbor, link in reviser.arcs(reviser.relations_on[variable]):
                if (every_neighbor or link is not relation) and neighbor != variable:
                    queue.push((neighbor, link))
        reviser.report(arc, before, draft, queue)
