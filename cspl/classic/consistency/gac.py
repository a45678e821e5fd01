"""Generalized arc consistency: Initialize, Filter and Rerun. REVISE* itself is in `relations`."""

from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.relations.difference import Difference
from cspl.classic.relations.relation import WIDE, Relation
from cspl.classic.state import Draft


class GAC:
    def __init__(self, reviser: Reviser) -> None:
        self.reviser = reviser
        # A `!=` can remove nothing on account of a variable that still has two values.
        self._sensitive_to = [
            [each for each in relations if not isinstance(each, Difference)] for relations in reviser.relations_on
        ]
        self._implied_on: dict[int, list[Relation]] = {}
        self._queue = ArcQueue()
        self._postponed: dict[Relation, None] = {}  # all their arcs are queued when nothing else waits

    def add(self, relation: Relation) -> None:
        """From now on, filter with one more relation, which the constraints must imply."""
        for variable in relation.scope:
            self._implied_on.setdefault(variable, []).append(relation)

    def initialize(self, draft: Draft) -> None:
        """Queue every variable with every constraint that it appears in, in source order, and filter."""
        relations = (relation for relation in self.reviser.relations if not self.reviser.may_skip(relation, draft))
        if not draft.failure:
            self._queue = ArcQueue(self.reviser.arcs(relations))
            self._filter(draft)

    def rerun(self, draft: Draft, assumed: int) -> None:
        """After an assumption, queue only the arcs that it bears on, and filter."""
        self._queue = ArcQueue()
        self._queue_neighbors(assumed, None, draft)
        self._filter(draft)

    def _filter(self, draft: Draft) -> None:
        """Revise until the queue or a domain is empty."""
        reviser, queue = self.reviser, self._queue
        while not draft.failure and (queue.waiting or self._queue_postponed(draft)):
            variable, relation = arc = queue.pop()
            before = draft[variable]
            if reviser.revise(variable, relation, draft) and not draft.failure:
                self._queue_neighbors(variable, relation, draft)
            reviser.report(arc, before, draft, queue)
        self._postponed.clear()

    def _queue_neighbors(self, variable: int, cause: Relation | None, draft: Draft) -> None:
        """The variable has shrunk: under every other constraint on it, the other variables may have lost supports."""
        for relation in self._implied_on.get(variable, ()):
            self._postponed[relation] = None
        every = self.reviser.literal or draft[variable].size == 1
        for relation in (self.reviser.relations_on if every else self._sensitive_to)[variable]:
            if relation.approximate:  # it vouches for no support, so it must even look at its own changes again
                self._postponed[relation] = None
            elif relation is cause:
                continue
            elif len(relation.scope) > WIDE and not self.reviser.literal:
                self._postponed[relation] = None
            else:
                for other in relation.scope:
                    if other != variable:
                        self._queue.push((other, relation))

    def _queue_postponed(self, draft: Draft) -> bool:
        relations = [relation for relation in self._postponed if not self.reviser.may_skip(relation, draft)]
        self._postponed.clear()
        for arc in self.reviser.arcs(relations):
            self._queue.push(arc)
        return bool(relations)
