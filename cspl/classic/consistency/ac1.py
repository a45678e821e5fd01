"""AC-1: revise every arc, and do it all again until a whole pass removes nothing."""

from itertools import count

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def ac1(reviser: Reviser, draft: Draft) -> None:
    reviser.require_binary("AC-1")
    for number in count(1):
        reviser.begin(f"pass {number}")
        if not reviser.revise_each(reviser.arcs(reviser.relations), draft) or draft.failure:
            return
