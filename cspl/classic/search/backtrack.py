"""Backtracking: assign one variable at a time, depth first, and take back the latest choice at a dead end."""

from collections.abc import Iterator
from random import Random

from cspl.classic.consistency.forward_checking import forward_check
from cspl.classic.consistency.gac import GAC
from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.events import Assumption, Backtracked, Counts, Solved, Visited
from cspl.classic.narrowing import only
from cspl.classic.search.optimize import costing_at_most, tighten
from cspl.classic.search.value_order import MOST_RANKED, ValueOrder
from cspl.classic.search.variable_order import VariableOrder
from cspl.classic.state import Draft, Failure, State
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Search, Settings, Statistics

INFERENCES = ("none", "forward", "gac")
# Under this many choices, backtracking would never get back to a bad early one; only starting again can mend it.
TOO_DEEP = 40
PATIENCE = 200  # dead ends without getting any deeper, before the first restart


class Backtracking:
    """Unary constraints are applied first, whatever the inference. Then every variable is assigned in its turn."""

    def __init__(self, network: Network, settings: Settings, statistics: Statistics) -> None:
        self.inference = settings.inference or "forward"
        if self.inference not in INFERENCES:
            raise Error(f"there is no inference named {self.inference!r}", hint=f"choose from {', '.join(INFERENCES)}")
        self.network = network
        self.settings = settings
        self.observer = settings.observer
        self.statistics = statistics
        self.reviser = Reviser(network, settings, statistics)
        self.gac = GAC(self.reviser)
        self.variables = VariableOrder(self.reviser, settings.variable or "mrv-degree", assigns=True)
        self.values = ValueOrder(self.reviser, settings.value or "first")
        self.last_state: State | None = None  # the latest visited, or the root if that is a dead end
        self._choices = 0  # the assigned variables that had more than one value

    def solutions(self) -> Iterator[Values]:
        return (self._solution(state) for state in self._walk() if self._is_solution(state))

    def first(self) -> Values | None:
        """The first solution. A heuristic order that is stuck deep in the tree starts again with other tie-breaks."""
        random = Random(self.settings.seed)
        patience = float("inf") if self.settings.variable == "first" else PATIENCE
        while True:
            deepest = dead_ends = 0
            for state in self._walk():
                if self._is_solution(state):
                    return self._solution(state)
                if state.depth > deepest:
                    deepest, dead_ends = state.depth, 0
                dead_ends += state.failure is not None
                if dead_ends > patience and self._choices > TOO_DEEP:
                    break
            else:
                return None
            self.variables.restart(random)
            patience *= 1.25

    def _walk(self) -> Iterator[State]:
        """Every node, depth first. The stack holds, for each assigned variable, the children still to be tried."""
        self._choices = 0
        stack = [iter([self._root()])]
        while stack:
            state = next(stack[-1], None)
            if state is None:
                stack.pop()
                continue
            self._enter(state)
            yield state
            if not state.failure and not self._is_solution(state):
                stack.append(self._children(state))

    def _is_solution(self, state: State) -> bool:
        return not state.failure and state.depth == len(self.network.variables)

    def _solution(self, state: State) -> Values:
        values = state.solution()
        self.statistics.path_length = state.depth
        if self.observer:
            self.observer(Solved(values))
        return values

    def _root(self) -> State:
        draft = self.reviser.root()
        if self.inference == "gac":
            self.gac.initialize(draft)
        else:
            node_consistency(self.reviser, draft)
        self.last_state = State(draft)
        return self.last_state

    def _children(self, state: State) -> Iterator[State]:
        self.statistics.nodes_expanded += 1
        variable = self.network.variables[self.variables.choose(state.domains)]
        is_choice = state.domains.at(variable.index).size > 1
        self.variables.assign(variable.index)
        self._choices += is_choice
        for value in self._candidates(variable.index, state):
            assumption = Assumption(variable, only(value))
            draft = self.reviser.assume(state, assumption)
            self._infer(draft, variable.index)
            yield State(draft, assumption, state.depth + 1)
        self._choices -= is_choice
        self.variables.unassign(variable.index)
        if self.observer:
            self.observer(Backtracked(variable, state.depth + 1))

    def _candidates(self, variable: int, state: State) -> Iterator[int]:
        draft = state.draft()
        if draft[variable].size > MOST_RANKED:  # too many to fail one by one, whatever the inference
            for relation in self.reviser.relations_on[variable]:
                if not draft.failure:
                    self.reviser.revise(variable, relation, draft)
        return iter(self.values.order(variable, draft[variable], state, self.variables.assigned))

    def _infer(self, draft: Draft, variable: int) -> None:
        assigned = self.variables.assigned
        if self.inference == "gac":
            self.gac.rerun(draft, variable)
        elif self.inference == "forward":
            forward_check(self.reviser, draft, variable, assigned)
        else:
            for relation in self.reviser.relations_on[variable]:
                complete = assigned.issuperset(reversed(relation.scope))
                if complete and not relation.revise(variable, draft, self.reviser.work):
                    draft.failure = Failure(None, relation)
                    return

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


class BacktrackSearch(Search):
    """By default: forward checking, the variable with the fewest values and then highest degree, values in order."""

    options = ("inference", "variable", "value")
    _run: Backtracking | None = None

    def solutions(self) -> Iterator[Values]:
        return self._start(self.network).solutions()

    def first(self) -> Values | None:
        return self._start(self.network).first()

    def improvements(self) -> Iterator[Values]:
        network = self.network
        return tighten(network, self.statistics, lambda cost: self._start(costing_at_most(network, cost)).first())

    def final_state(self) -> list[int | None] | None:
        state = self._run.last_state if self._run else None
        return state.assignment() if state else None

    def _start(self, network: Network) -> Backtracking:
        self._run = Backtracking(network, self.settings, self.statistics)
        return self._run
