"""GAC that leaves out revisions known to remove nothing, and postpones the costly ones. It reaches the same domains."""

from cspl.classic.accelerated.relations.difference import Difference
from cspl.classic.accelerated.relations.wide import WIDE, may_skip
from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.gac import GAC
from cspl.classic.consistency.relation import Relation
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.state import Draft


class AcceleratedGAC(GAC):
    """While the reviser is `literal`, it makes every revision of the textbook, in the textbook's order."""

    def __init__(self, reviser: Reviser) -> None:
        super().__init__(reviser)
        # A `!=` can remove nothing on account of a variable that still has two values.
        self._other_than_differences_on = [
            [each for each in relations if not isinstance(each, Difference)] for relations in reviser.relations_on
        ]
        self._implied_on: dict[int, list[Relation]] = {}
        self._postponed: dict[Relation, None] = {}  # all their arcs are queued when nothing else waits

    def add(self, relation: Relation) -> None:
        """From now on, filter with one more relation, which the constraints must imply."""
        for variable in relation.scope:
            self._implied_on.setdefault(variable, []).append(relation)

    def initialize(self, draft: Draft) -> None:
        relations = () if draft.failure else self.reviser.relations
        self.queue = ArcQueue(self.reviser.arcs(each for each in relations if not self._may_skip(each, draft)))

    def filter(self, draft: Draft) -> None:
        super().filter(draft)
        while self._postponed and not draft.failure:
            relations = [relation for relation in self._postponed if not self._may_skip(relation, draft)]
            self._postponed.clear()
            self.queue = ArcQueue(self.reviser.arcs(relations))
            super().filter(draft)
        self._postponed.clear()

    def queue_neighbors(self, variable: int, cause: Relation | None, draft: Draft) -> None:
        literal = self.reviser.literal
        for relation in self._implied_on.get(variable, ()):
            self._postponed[relation] = None
        differences_matter = literal or draft[variable].size == 1
        relations_on = self.reviser.relations_on if differences_matter else self._other_than_differences_on
        for relation in relations_on[variable]:
            if relation.approximate:  # it may remove more on a second look, even after a change of its own
                self._postponed[relation] = None
            elif relation is cause:
                continue
            elif len(relation.scope) > WIDE and not literal:
                self._postponed[relation] = None
            else:
                for other in relation.scope:
                    if other != variable:
                        self.queue.push((other, relation))

    def _may_skip(self, relation: Relation, draft: Draft) -> bool:
        return not self.reviser.literal and may_skip(relation, draft, self.reviser.work)
