"""For each value of a variable, the values that it rules out for its neighbors. Bit b stands for the value base + b."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.classic.accelerated.relations.difference import Difference, LargeDifference, Side, as_side
from cspl.classic.accelerated.relations.gaps import Gaps
from cspl.classic.accelerated.relations.split import SMALL_PAIR, edge_relation, relations_of
from cspl.classic.consistency.relation import Relation
from cspl.network.coloring import coloring_edges
from cspl.network.expression import Global
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings

WIDEST = 4096  # bits


class Link:
    """Binary relations between every two `members`, each a variable's index and a shift.

    With the member at `place` on bit b, any other member loses the bits `rules_out(place, b) >> its shift`.
    """

    __slots__ = ("members", "tries_each")

    members: Sequence[tuple[int, int]]
    tries_each: bool  # whether a revision counts as a check for each value, as plain REVISE* makes, or as one

    def rules_out(self, place: int, bit: int) -> int:
        raise NotImplementedError

    def distances(self, place: int) -> Sequence[int] | None:
        """If `rules_out` gives just the bits at these distances from b, whatever b is."""
        return None


class AllDifferent(Link):
    """All the pairs of an `alldiff`, without an object for each."""

    __slots__ = ()

    def __init__(self, sides: Sequence[Side]) -> None:
        least = min(shift for _, shift in sides)
        self.members = [(variable.index, shift - least) for variable, shift in sides]
        self.tries_each = sides[0][0].domain.size * sides[1][0].domain.size <= SMALL_PAIR

    def rules_out(self, place: int, bit: int) -> int:
        return 1 << bit + self.members[place][1]

    def distances(self, place: int) -> Sequence[int]:
        return (self.members[place][1],)


class Apart(Link):
    """Two variables whose difference avoids a few values."""

    __slots__ = ("_relation",)

    def __init__(self, relation: Difference | Gaps) -> None:
        self.members = [(variable, 0) for variable in relation.scope]
        self.tries_each = not isinstance(relation, LargeDifference | Gaps)
        self._relation = relation

    def rules_out(self, place: int, bit: int) -> int:
        return sum([1 << bit + distance for distance in self.distances(place) if 0 <= bit + distance <= WIDEST])

    def distances(self, place: int) -> Sequence[int]:
        return self._relation.opposite(self.members[1 - place][0])[1]


class ByChunk(Link):
    """Any other binary relation. The chunk is asked once about each pair of values that comes up."""

    __slots__ = ("_base", "_constraint", "_rows")

    def __init__(self, relation: Relation, base: int) -> None:
        self._constraint, self._base = relation.constraint, base
        self.members = [(variable.index, 0) for variable in self._constraint.scope]
        self.tries_each = type(relation) is Relation
        self._rows: tuple[dict[int, int], dict[int, int]] = {}, {}

    def rules_out(self, place: int, bit: int) -> int:
        if (row := self._rows[place].get(bit)) is None:
            chunk, own = self._constraint.chunk, self._base + bit
            others = self._constraint.scope[1 - place].domain
            lost = [other for other in others if not chunk((other, own) if place else (own, other))]
            row = self._rows[place][bit] = sum([1 << value - self._base for value in lost])
        return row


def links_of(network: Network, base: int, settings: Settings) -> tuple[list[Link], list[Constraint]] | None:
    """The links in source order, and the constraints on one variable or none. None if some constraint is wider."""
    links: list[Link] = []
    unary = []
    is_coloring = coloring_edges(network) is not None
    for constraint in network.constraints:
        settings.budget.check()
        if len(constraint.scope) < 2:
            unary.append(constraint)
        elif sides := _plain_alldiff(constraint):
            links.append(AllDifferent(sides))
        elif len(constraint.scope) > 2:
            return None
        else:
            for relation in [edge_relation(constraint)] if is_coloring else relations_of(constraint, settings.textbook):
                if len(relation.scope) != 2:
                    return None
                links.append(Apart(relation) if isinstance(relation, Difference | Gaps) else ByChunk(relation, base))
    return links, unary


def _plain_alldiff(constraint: Constraint) -> list[Side] | None:
    alldiff = constraint.expression
    if not isinstance(alldiff, Global) or alldiff.operator != "alldiff":
        return None
    sides = [side for operand in alldiff.operands if (side := as_side(operand)) and abs(side[1]) <= WIDEST]
    return sides if len(sides) == len(alldiff.operands) == len(constraint.scope) else None
