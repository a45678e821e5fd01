"""Generalized arc consistency: Initialize, Filter and Rerun."""

from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.relation import Relation
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


class GAC:
    def __init__(self, reviser: Reviser) -> None:
        self.reviser = reviser
        self.queue = ArcQueue()

    def initialize(self, draft: Draft) -> None:
        """Queue every variable with every constraint that it appears in, in source order."""
        self.queue = ArcQueue(self.reviser.arcs(self.reviser.relations))

    def filter(self, draft: Draft) -> None:
        """Revise, first in and first out, until the queue or a domain is empty."""
        self.reviser.report_queue(draft, self.queue)
        while self.queue.waiting and not draft.failure:
            variable, relation = arc = self.queue.pop()
            before = draft[variable]
            if self.reviser.revise(variable, relation, draft) and not draft.failure:
                self.queue_neighbors(variable, relation, draft)
            self.reviser.report(arc, before, draft, self.queue)

    def rerun(self, draft: Draft, assumed: int) -> None:
        """After an assumption, queue only the arcs that it bears on, and filter."""
        self.queue = ArcQueue()
        self.queue_neighbors(assumed, None, draft)
        self.filter(draft)

    def queue_neighbors(self, variable: int, cause: Relation | None, draft: Draft) -> None:
        """The variable has shrunk: under every other constraint on it, the other variables may have lost supports."""
        for relation in self.reviser.relations_on[variable]:
            for other in relation.scope:
                if relation is not cause and other != variable:
                    self.queue.push((other, relation))
