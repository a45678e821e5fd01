"""Solves a tree of bags in two passes, without backtracking from one bag to another.

Up, from the leaves: each bag tells its parent which values of their shared variables it can extend, and with what
score. Down, from the root: each bag picks values that agree with its parent's, and there always are some.

Where a bag is a variable and its parent, the way up is directional arc consistency.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import itemgetter

from cspl.classic.structure.assignments import Assigner, nested_loops
from cspl.classic.structure.components import Component
from cspl.classic.structure.decomposition import Bag
from cspl.classic.structure.scores import HOW_MANY, Factor, Question
from cspl.network.evaluator import Values
from cspl.network.network import Constraint


class _Node:
    """A bag, with the constraints and factors that it is the highest to cover, and its message to its parent."""

    def __init__(self, bag: Bag) -> None:
        self.bag = bag
        self.constraints: list[Constraint] = []
        self.inherited: list[Constraint] = []  # an ancestor's; they keep the message free of entries that it rules out
        self.factors: list[Factor] = []
        self.children: list[_Node] = []
        self.key = itemgetter(*bag.separator) if bag.separator else _no_key
        self.message: dict[object, int] = {}  # the score of the subtree for values of the separator

    def score_for(self, values: Values) -> int | None:
        return self.message.get(self.key(values))


def _no_key(values: Values) -> None:
    return None


class BagTree:
    """Bags, parents first, that cover a component but for the `given` variables, whose values are set from outside."""

    def __init__(
        self,
        assigner: Assigner,
        question: Question,
        component: Component,
        bags: Sequence[Bag],
        given: Sequence[int] = (),
    ) -> None:
        self.assigner = assigner
        self.question = question
        self.most_effort = component.most_effort
        self.nodes = [_Node(bag) for bag in bags]
        self.top = _Node(Bag((), ()))  # above the roots; it takes what depends on the given variables alone
        places = {variable: place for place, bag in enumerate(bags) for variable in bag.own}

        def home(scope: Sequence[int]) -> _Node:
            owners = [places[variable] for variable in scope if variable in places]
            return self.nodes[max(owners)] if owners else self.top

        for constraint in component.constraints:
            home([variable.index for variable in constraint.scope]).constraints.append(constraint)
        for factor in component.costs:
            home(factor.scope).factors.append(factor)
        if assigner.watch:
            assigner.watch.planned(given, bags)
        self.separator_levels, self.own_levels = [], []
        for node in self.nodes:
            separator, own = node.bag
            parent = home(separator)
            parent.children.append(node)
            parent.factors.append(Factor(separator, node.score_for))
            if len(separator) > 1:
                node.inherited = _tying(separator, parent.constraints + parent.inherited)
            self.separator_levels.append(assigner.levels(separator, node.inherited))
            self.own_levels.append(assigner.levels(own, node.constraints, [*given, *separator]))

    def effort(self) -> int:
        """About how many values the way up tries. The sum ends once it is hopeless."""
        total = 0
        for separator, own in zip(self.separator_levels, self.own_levels, strict=True):
            total += self.assigner.effort(separator + own).tries
            if total > self.most_effort:
                break
        return total

    def score(self, *, is_watched: bool = True) -> int | None:
        """The way up. Returns the answer to the question."""
        for place in reversed(range(len(self.nodes))):
            node = self.nodes[place]
            node.message, watch, removed = {}, self.assigner.watch if is_watched else None, []
            for _ in self.assigner.assignments(self.separator_levels[place]):
                score = self.question.either(self._scores(place))
                if score is None:
                    self.assigner.statistics.conflicts += 1
                    removed += [tuple(self.assigner.values[each] for each in node.bag.separator)] if watch else []
                    continue
                node.message[node.key(self.assigner.values)] = score
                self.assigner.memory.check()
            if watch:
                watch.passed_up(*node.bag, removed, not node.message)
            if not node.message:
                return None
            if self.question is HOW_MANY:  # There is no way down, and counts can be very long numbers.
                for child in node.children:
                    child.message = {}
        return self._score(self.top)

    def solutions(self) -> Iterator[None]:
        """The way down, once `score` has found that there is one: pause at each solution with the best score."""
        return nested_loops(len(self.nodes), self._extensions)

    def _extensions(self, place: int) -> Iterator[int]:
        promised = self.nodes[place].score_for(self.assigner.values)
        for score in self._scores(place):
            if score == promised:
                if self.assigner.watch:
                    self.assigner.watch.passed_down(self.nodes[place].bag.own, self.assigner.values)
                yield score

    def _scores(self, place: int) -> Iterator[int]:
        """With the separator fixed, assign the bag's own variables in each way that its subtree can follow."""
        for _ in self.assigner.assignments(self.own_levels[place]):
            if (score := self._score(self.nodes[place])) is not None:
                yield score

    def _score(self, node: _Node) -> int | None:
        total = self.question.neutral
        for factor in node.factors:
            if (score := factor.score(self.assigner.values)) is None:
                return None
            total = self.question.both(total, score)
        return total


def _tying(variables: Sequence[int], constraints: list[Constraint]) -> list[Constraint]:
    """The constraints on two or more of the variables."""
    among = set(variables)
    return [each for each in constraints if sum(variable.index in among for variable in each.scope) > 1]
