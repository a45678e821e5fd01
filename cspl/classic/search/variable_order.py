"""Which variable to branch on."""

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.domains import Domains
from cspl.classic.hooks import checked_variable, require_arguments
from cspl.classic.state import Cause, Failure, State
from cspl.errors import Error
from cspl.network.expression import Variable
from cspl.network.search import Rule

RULES = ("first", "mrv", "mrv-degree", "wdeg")
Rank = tuple[float, float]  # the least is chosen


class VariableOrder:
    """first: as declared. mrv: fewest values. mrv-degree: fewest values, then highest degree. wdeg: least ratio of
    values to weighted degree, where a constraint weighs 1 more for each dead end that it has caused. Or a function.

    Backtracking `assigns` each variable itself, and a degree then counts only the constraints with another unassigned
    variable. In A*, a variable is assigned when it has one value left, and only wdeg counts that way.
    """

    def __init__(self, reviser: Reviser, rule: Rule, *, assigns: bool) -> None:
        if callable(rule):
            require_arguments(rule, "variable", "state")
        elif rule not in RULES:
            raise Error(f"there is no variable order named {rule!r}", hint=f"choose from {', '.join(RULES)}")
        self.assigned: set[int] = set()
        self._rule = rule
        self._assigns = assigns
        self._relations_on = reviser.relations_on
        self._degrees_change = rule == "wdeg" or (rule == "mrv-degree" and assigns)
        self._weights: dict[Cause, int] = {}

    def select(self, state: State, domains: Domains) -> Variable:
        """A named rule counts the values in `domains`. A function is asked for as long as there is a choice to make."""
        if callable(self._rule) and state.spare_values:
            return checked_variable(self._rule(state), state)
        return state.network.variables[self.choose(domains)]

    def choose(self, domains: Domains) -> int:
        """Ties go to the variable that was declared first."""
        if not self._assigns:
            self.assigned = {variable for variable, domain in enumerate(domains) if domain.size == 1}
        unassigned = (variable for variable in range(len(domains)) if variable not in self.assigned)
        return min(unassigned, key=lambda variable: self._rank(domains[variable].size, self._degree(variable)))

    def assign(self, variable: int) -> None:
        self.assigned.add(variable)

    def unassign(self, variable: int) -> None:
        self.assigned.remove(variable)

    def blame(self, failure: Failure | None) -> None:
        if self._rule == "wdeg" and failure and failure.relation:
            self._weights[failure.relation] = self._weights.get(failure.relation, 1) + 1

    def _rank(self, size: int, degree: int) -> Rank:
        if self._rule == "wdeg":  # a float cannot hold the size of every domain
            return (min(size, 1 << 1000) / degree if degree else float("inf")), size
        return (0 if self._rule == "first" else size), (-degree if self._rule == "mrv-degree" else 0)

    def _degree(self, variable: int) -> int:
        left_out = self.assigned if self._degrees_change else ()
        return sum(
            self._weights.get(relation, 1)
            for relation in self._relations_on[variable]
            if any(other != variable and other not in left_out for other in relation.scope)
        )
