"""AC-1: revise every arc, and do it all again until a whole pass removes nothing."""

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


def ac1(reviser: Reviser, draft: Draft) -> None:
    reviser.require_binary("AC-1")
    while reviser.revise_each(reviser.arcs(reviser.relations), draft):
        pass
