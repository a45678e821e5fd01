"""A*-GAC: A* over states that GAC has filtered. It takes any constraint network."""

from collections.abc import Iterable, Iterator

from cspl.classic.events import Assumption, Counts, Generated, Solved, Visited
from cspl.classic.hooks import checked_values, checked_variable
from cspl.classic.narrowing import only
from cspl.classic.search.astar import AStar, SearchNode
from cspl.classic.search.parts import Parts
from cspl.classic.state import Draft, State
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics


class AStarGAC(AStar[State]):
    """A step is an assumption, and a goal is a state with one value for each variable.

    Override `heuristic`, `choose_variable` or `order_values` to steer it. `state[variable]` holds the values that a
    variable has left.
    """

    is_tree = True
    _parts = Parts()

    def __init__(self, network: Network, settings: Settings | None = None, statistics: Statistics | None = None):
        super().__init__(settings, statistics)
        self.network = network
        self.last_state: State | None = None  # the latest popped, or the root if that is a dead end
        self._reviser = self._parts.reviser(network, self.settings, self.statistics)
        self._gac = self._parts.gac(self._reviser)
        variable_rule = self.settings.variable or "mrv-degree"
        self._variables = self._parts.variable_order(self._reviser, variable_rule, assigns=False)
        self._values = self._parts.value_order(self._reviser, self.settings.value or "first")

    def solutions(self) -> Iterator[Values]:
        """The values of each goal, by variable index."""
        for goal in self.goals():
            values = goal.state.solution()
            if self.settings.observer:
                self.settings.observer(Solved(values))
            yield values

    def initial_domains(self) -> Draft:
        return self._reviser.root()

    def start(self) -> State:
        draft = self.initial_domains()
        self._gac.initialize(draft)
        self._gac.filter(draft)
        self.last_state = State(draft)
        return self.last_state

    def successors(self, state: State) -> Iterator[tuple[State, float]]:
        variable = checked_variable(self.choose_variable(state), state)
        # Ties go to the newer node, so the most wanted child is made last.
        for values in reversed(list(self.choices(state, variable))):
            assumption = Assumption(variable, values)
            draft = self._reviser.assume(state, assumption)
            self._gac.rerun(draft, variable.index)
            yield State(draft, assumption, state.depth + 1), 1

    def choose_variable(self, state: State) -> Variable:
        """The variable to branch on, which must have several values left."""
        return self._variables.select(state, state.current)

    def choices(self, state: State, variable: Variable) -> Iterable[Domain]:
        """What each child assumes of the variable, most wanted first."""
        values = state[variable]
        return map(only, checked_values(self.order_values(state, variable, values), variable, values, state))

    def _needed(self, state: State, variable: Variable) -> int:
        """How many of its values the children must try, for no solution to be missed."""
        return state.current.at(variable.index).size

    def order_values(self, state: State, variable: Variable, values: Domain) -> Iterable[int]:
        return self._values.select(variable, values, state, self._variables.assigned)

    def is_goal(self, state: State) -> bool:
        return state.spare_values == 0

    def is_dead_end(self, state: State) -> bool:
        return state.failure is not None

    def heuristic(self, state: State) -> float:
        """The sum over variables of (domain size - 1)."""
        return state.spare_values

    def _fails(self, state: State) -> bool:
        return self.is_dead_end(state) or state.failure is not None

    def _popped(self, node: SearchNode[State]) -> None:
        self.last_state = node.state
        if self.settings.observer:
            self.settings.observer(Visited(node.state.node(node.h), self._counts()))
        super()._popped(node)

    def _died(self, state: State) -> None:
        super()._died(state)
        self._variables.blame(state.failure)
        if self.settings.observer:
            self.settings.observer(state.dead_end(self.network, self._counts()))

    def _push(self, node: SearchNode[State]) -> None:
        super()._push(node)
        if self.settings.observer:
            self.settings.observer(Generated(node.state.node(node.h)))

    def _counts(self) -> Counts:
        return Counts(self.statistics.nodes_generated, self.statistics.nodes_expanded, len(self.agenda))
