"""Backtracking: assign one variable at a time, depth first, and take back the latest choice at a dead end."""

from collections.abc import Iterator

from cspl.classic.events import Assumption, Backtracked, Counts, Solved, Visited
from cspl.classic.forward_checking import forward_check
from cspl.classic.gac import GAC
from cspl.classic.narrowing import only
from cspl.classic.node_consistency import node_consistency
from cspl.classic.optimize import costing_at_most, tighten
from cspl.classic.reviser import Reviser
from cspl.classic.state import Draft, Failure, State
from cspl.classic.value_order import MOST_RANKED, ValueOrder
from cspl.classic.variable_order import VariableOrder
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Search, Settings, Statistics

INFERENCES = ("none", "forward", "gac")


class Backtracking:
    """Unary constraints are applied first, whatever the inference. Then every variable is assigned in its turn."""

    def __init__(self, network: Network, settings: Settings, statistics: Statistics) -> None:
        self.inference = settings.inference or "forward"
        if self.inference not in INFERENCES:
            raise Error(f"there is no inference named {self.inference!r}", hint=f"choose from {', '.join(INFERENCES)}")
        self.network = network
        self.observer = settings.observer
        self.statistics = statistics
        self.reviser = Reviser(network, settings, statistics)
        self.gac = GAC(self.reviser)
        self.variables = VariableOrder(self.reviser, settings.variable or "mrv-degree", assigns=True)
        self.values = ValueOrder(self.reviser, settings.value or "first")
        self.last_state: State | None = None  # the latest visited, or the root if that is a dead end

    def solutions(self) -> Iterator[Values]:
        # The stack takes the place of recursion: for each assigned variable, the children that are still to be tried.
        stack = [iter([self._root()])]
        while stack:
            state = next(stack[-1], None)
            if state is None:
                stack.pop()
            elif not self._enter(state):
                continue
            elif state.depth < len(self.network.variables):
                stack.append(self._children(state))
            else:
                self.statistics.path_length = state.depth
                if self.observer:
                    self.observer(Solved(state.solution()))
                yield state.solution()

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
        self.variables.assign(variable.index)
        for value in self._candidates(variable.index, state):
            assumption = Assumption(variable, only(value))
            draft = self.reviser.assume(state, assumption)
            self._infer(draft, variable.index)
            yield State(draft, assumption, state.depth + 1)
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

    def _enter(self, state: State) -> bool:
        """Count and announce a new node. False for a dead end."""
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
        return not state.failure


class BacktrackSearch(Search):
    """By default: forward checking, the variable with the fewest values and then highest degree, values in order."""

    options = ("inference", "variable", "value")
    _run: Backtracking | None = None

    def solutions(self) -> Iterator[Values]:
        return self._solutions_of(self.network)

    def improvements(self) -> Iterator[Values]:
        def solve(cost: int | None) -> Values | None:
            return next(self._solutions_of(costing_at_most(self.network, cost)), None)

        return tighten(self.network, self.statistics, solve)

    def final_state(self) -> list[int | None] | None:
        state = self._run.last_state if self._run else None
        return state.assignment() if state else None

    def _solutions_of(self, network: Network) -> Iterator[Values]:
        self._run = Backtracking(network, self.settings, self.statistics)
        return self._run.solutions()
