"""In which order to try the values of a variable."""

from collections.abc import Container, Iterable

from cspl.classic.consistency.relation import Relation
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.hooks import checked_values, require_arguments
from cspl.classic.narrowing import only
from cspl.classic.readable import ReadableDomain
from cspl.classic.state import State
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.search import Rule

RULES = ("first", "lcv")


class ValueOrder:
    """first: as written. lcv: first the value that rules out the fewest values of unassigned neighbors.

    Or a function.
    """

    def __init__(self, reviser: Reviser, rule: Rule) -> None:
        if callable(rule):
            require_arguments(rule, "value", "state", "variable", "values")
        elif rule not in RULES:
            raise Error(f"there is no value order named {rule!r}", hint=f"choose from {', '.join(RULES)}")
        self._reviser = reviser
        self._rule = rule

    def select(self, variable: Variable, values: Domain, state: State, assigned: Container[int]) -> Iterable[int]:
        if not callable(self._rule):
            return self.order(variable.index, values, state, assigned)
        ordered = self._rule(state, variable, ReadableDomain(values, variable, state.network))
        return checked_values(ordered, variable, values, state)

    def order(self, variable: int, values: Domain, state: State, assigned: Container[int]) -> Iterable[int]:
        if self._rule == "first":
            return values
        relations = self._reviser.relations_on[variable]
        return sorted(values, key=lambda value: self._ruled_out(variable, value, relations, state, assigned))

    def _ruled_out(
        self, variable: int, value: int, relations: Iterable[Relation], state: State, assigned: Container[int]
    ) -> int:
        """Try the value, and count what the neighbors lose under these relations."""
        draft = state.draft()
        draft.narrow(variable, only(value))
        before = draft.spare_values
        for other, relation in self._reviser.arcs(relations):
            # A relation is never revised with an empty domain in its scope.
            revisable = not draft.failure or all(draft[each] for each in relation.scope)
            if other != variable and other not in assigned and revisable:
                kept = relation.revise(other, draft, self._reviser.work)
                if kept is not draft[other]:
                    draft.narrow(other, kept)
        return before - draft.spare_values
