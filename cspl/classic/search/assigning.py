"""The steps that backtracking is made of, with the counts and the events that go with each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.consistency.relation import Relation
from cspl.classic.domains import Domains
from cspl.classic.events import Assumption, Backtracked, Counts, Solved, Visited
from cspl.classic.narrowing import only
from cspl.classic.search.parts import Parts
from cspl.classic.state import Draft, Failure, State
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

INFERENCES = ("none", "forward", "gac")


class Assignment(State):
    """A state of backtracking, where a variable with one value left is unassigned until it has had its turn."""

    __slots__ = ("legal", "parent")

    def __init__(self, draft: Draft, assumption: Assumption | None = None, parent: Assignment | None = None) -> None:
        super().__init__(draft, assumption, parent.depth + 1 if parent else 0)
        self.parent = parent
        self.legal: Domains | None = None  # without inference, the values that fit those assigned, once counted

    @property
    def is_complete(self) -> bool:
        return self.depth == len(self.network.variables)

    @property
    def unassigned(self) -> list[Variable]:
        assigned = set(self._assigned())
        return [variable for variable in self.network.variables if variable not in assigned]

    def is_assigned(self, variable: Variable) -> bool:
        return variable in self._assigned()

    def _assigned(self) -> Iterator[Variable]:
        state = self
        while state.parent and state.assumption:
            yield state.assumption.variable
            state = state.parent


class Assigning:
    parts = Parts()
    default_variable = "mrv-degree"

    def __init__(self, network: Network, settings: Settings, statistics: Statistics) -> None:
        self.inference = settings.inference or "forward"
        if self.inference not in INFERENCES:
            raise Error(f"there is no inference named {self.inference!r}", hint=f"choose from {', '.join(INFERENCES)}")
        self.network = network
        self.settings = settings
        self.observer = settings.observer
        self.statistics = statistics
        self.reviser = self.parts.reviser(network, settings, statistics)
        self.gac = self.parts.gac(self.reviser)
        rule = settings.variable or self.default_variable
        self.variables = self.parts.variable_order(self.reviser, rule, assigns=True)
        self.values = self.parts.value_order(self.reviser, settings.value or "first")
        self.last_state: State | None = None  # the latest visited, or the root if that is a dead end
        self.exhaustive = True  # false once a hook has left out a value
        self._under_unary = {each.scope[0] for each in self.reviser.relations if len(each.scope) == 1}
        self._counts_legal = self.inference == "none" and isinstance(rule, str) and rule != "first"

    def root(self) -> Assignment:
        draft = self.reviser.root()
        self.prepare(draft)
        self.last_state = root = Assignment(draft)
        return self._visited(root)

    def prepare(self, draft: Draft) -> None:
        """Constraints on one variable are applied first, whatever the inference."""
        if self.inference == "gac":
            self.gac.initialize(draft)
            self.gac.filter(draft)
        else:
            node_consistency(self.reviser, draft)

    def select_unassigned_variable(self, assignment: Assignment) -> Variable:
        self.statistics.nodes_expanded += 1
        remaining = self._legal_values(assignment) if self._counts_legal else assignment.current
        variable = self.variables.select(assignment, remaining)
        self.variables.assign(variable.index)
        return variable

    def order_domain_values(self, variable: Variable, assignment: Assignment) -> Iterator[int]:
        values, tried = self.candidates(variable, assignment), 0
        for value in self.values.select(variable, values, assignment, self.variables.assigned):
            tried += 1
            yield value
        self.exhaustive &= tried == values.size

    def candidates(self, variable: Variable, assignment: Assignment) -> Domain:
        return assignment.current.at(variable.index)

    def assign(self, variable: Variable, value: int, assignment: Assignment) -> Draft:
        return self.reviser.assume(assignment, Assumption(variable, only(value)))

    def relations_to_test(self, variable: Variable) -> Iterable[Relation]:
        """Those on it alone have been applied by `prepare`, unless a shortcut did that only in part."""
        relations = self.reviser.relations_on[variable.index]
        if variable.index not in self._under_unary:
            return relations
        return (each for each in relations if len(each.scope) > 1 or each.approximate)

    def test(self, relations: Iterable[Relation], draft: Draft) -> None:
        """Fail at the first of the relations whose variables are all assigned, and break it."""
        assigned, work = self.variables.assigned, self.reviser.work
        for relation in relations:
            scope = relation.scope
            complete = scope and scope[-1] in assigned and assigned.issuperset(scope)  # the last is most often open
            if complete and not relation.revise(scope[0], draft, work):
                draft.failure = Failure(None, relation)
                return

    def child(self, parent: Assignment, variable: Variable, value: int, draft: Draft) -> Assignment:
        return self._visited(Assignment(draft, Assumption(variable, only(value)), parent))

    def unassign(self, variable: Variable, assignment: Assignment) -> None:
        self.variables.unassign(variable.index)
        if self.observer:
            self.observer(Backtracked(variable, assignment.depth + 1))

    def solution(self, assignment: Assignment) -> Values:
        values = assignment.solution()
        self.statistics.path_length = assignment.depth
        if self.observer:
            self.observer(Solved(values))
        return values

    def _legal_values(self, assignment: Assignment) -> Domains:
        """Without inference no domain shrinks, so the orders count the values that `test` would let pass."""
        parent, assumption, assigned = assignment.parent, assignment.assumption, self.variables.assigned
        draft = Draft(parent.legal if parent and parent.legal else assignment.current)
        if assumption:
            draft.narrow(assumption.variable.index, assumption.values)
            for relation in self.reviser.relations_on[assumption.variable.index]:
                unassigned = [each for each in relation.scope if each not in assigned]
                if len(unassigned) == 1 and draft[last := unassigned[0]]:
                    draft.narrow(last, relation.revise(last, draft, self.reviser.work))
        assignment.legal = draft.snapshot()
        return assignment.legal

    def _visited(self, state: Assignment) -> Assignment:
        """Count and announce a new node."""
        statistics = self.statistics
        statistics.nodes_generated += 1
        if state.failure:
            statistics.conflicts += 1
            self.variables.blame(state.failure)
        else:
            self.last_state = state
        if self.observer:
            counts = Counts(statistics.nodes_generated, statistics.nodes_expanded, 0)
            if state.failure:
                self.observer(state.dead_end(self.network, counts))
            else:
                self.observer(Visited(state.node(state.spare_values), counts))
        return state
