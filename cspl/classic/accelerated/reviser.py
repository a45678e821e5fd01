"""A reviser that takes shortcuts for the constraints that are not small."""

from collections.abc import Iterator

from cspl.classic.accelerated.relations.split import edge_relation, relations_of
from cspl.classic.consistency.relation import Relation
from cspl.classic.consistency.reviser import Reviser
from cspl.network.coloring import coloring_edges


class AcceleratedReviser(Reviser):
    def make_relations(self) -> Iterator[Relation]:
        if coloring_edges(self.network) is not None:
            return map(edge_relation, self.network.constraints)
        exact = self.settings.textbook
        return (relation for constraint in self.network.constraints for relation in relations_of(constraint, exact))
