"""For `--textbook`: a shortcut is trusted only for as long as it removes just what REVISE* would."""

from cspl.classic.accelerated.relations.chunk import ChunkRelation
from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.state import Draft
from cspl.network.domain import Domain

ENDLESS_EFFORT = 10**18


class Exact(Relation):
    __slots__ = ("_in_full", "_shortcut")

    def __init__(self, shortcut: Relation) -> None:
        super().__init__(shortcut.constraint)
        self._shortcut, self._in_full = shortcut, ChunkRelation(shortcut.constraint)

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        if not self._shortcut.approximate:
            kept = self._shortcut.revise(variable, draft, work)
            if not self._shortcut.approximate:
                return kept
        return self._in_full.revise(variable, draft, Work(work.budget, work.statistics, ENDLESS_EFFORT))
