"""Backtracking: assign one variable at a time, depth first, and take back the latest choice at a dead end."""

from collections.abc import Iterable, Iterator

from cspl.classic.consistency.forward_checking import forward_check
from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.events import Assumption, Backtracked, Counts, Solved, Visited
from cspl.classic.narrowing import only
from cspl.classic.search.parts import Parts
from cspl.classic.state import Draft, Failure, State
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

INFERENCES = ("none", "forward", "gac")


class Backtracking:
    """Unary constraints are applied first, whatever the inference. Then every variable is assigned in its turn."""

    parts = Parts()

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
        self.variables = self.parts.variable_order(self.reviser, settings.variable or "mrv-degree", assigns=True)
        self.values = self.parts.value_order(self.reviser, settings.value or "first")
        self.last_state: State | None = None  # the latest visited, or the root if that is a dead end

    def solutions(self) -> Iterator[Values]:
        return (self.solution(state) for state in self.walk() if self.is_solution(state))

    def first(self) -> Values | None:
        return next(self.solutions(), None)

    def walk(self) -> Iterator[State]:
        """Every node, depth first. The stack stands for the textbook's recursion, which Python would cut short."""
        stack = [iter([self.root()])]  # for each assigned variable, the children still to be tried
        while stack:
            state = next(stack[-1], None)
            if state is None:
                stack.pop()
                continue
            self._enter(state)
            yield state
            if not state.failure and not self.is_solution(state):
                stack.append(self.children(state))

    def root(self) -> State:
        draft = self.reviser.root()
        if self.inference == "gac":
            self.gac.initialize(draft)
            self.gac.filter(draft)
        else:
            node_consistency(self.reviser, draft)
        self.last_state = State(draft)
        return self.last_state

    def children(self, state: State) -> Iterator[State]:
        self.statistics.nodes_expanded += 1
        variable = self.network.variables[self.variables.choose(state.domains)]
        self.variables.assign(variable.index)
        for value in self.candidates(variable.index, state):
            assumption = Assumption(variable, only(value))
            draft = self.reviser.assume(state, assumption)
            self.infer(draft, variable.index)
            yield State(draft, assumption, state.depth + 1)
        self.variables.unassign(variable.index)
        if self.observer:
            self.observer(Backtracked(variable, state.depth + 1))

    def candidates(self, variable: int, state: State) -> Iterable[int]:
        return self.values.order(variable, state.domains.at(variable), state, self.variables.assigned)

    def infer(self, draft: Draft, variable: int) -> None:
        if self.inference == "gac":
            self.gac.rerun(draft, variable)
        elif self.inference == "forward":
            self.check_forward(draft, variable)
        else:
            self.check_back(draft, variable)

    def check_forward(self, draft: Draft, variable: int) -> None:
        forward_check(self.reviser, draft, variable, self.variables.assigned)

    def check_back(self, draft: Draft, variable: int) -> None:
        """Test the constraints whose variables are now all assigned."""
        for relation in self.reviser.relations_on[variable]:
            complete = self.variables.assigned.issuperset(reversed(relation.scope))  # the last is most often open
            if complete and not relation.revise(variable, draft, self.reviser.work):
                draft.failure = Failure(None, relation)
                return

    def is_solution(self, state: State) -> bool:
        return not state.failure and state.depth == len(self.network.variables)

    def solution(self, state: State) -> Values:
        values = state.solution()
        self.statistics.path_length = state.depth
        if self.observer:
            self.observer(Solved(values))
        return values

    def _enter(self, state: State) -> None:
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
