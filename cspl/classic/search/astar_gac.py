"""A*-GAC: A* over states that GAC has filtered. It takes any constraint network."""

from collections.abc import Iterable, Iterator

from cspl.classic.consistency.gac import GAC
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.events import Assumption, Counts, Solved, Visited
from cspl.classic.narrowing import halves, only, within
from cspl.classic.relations.pigeonhole import pigeonholes
from cspl.classic.search.astar import AStar, SearchNode
from cspl.classic.search.value_order import ValueOrder
from cspl.classic.search.variable_order import VariableOrder
from cspl.classic.state import Draft, State
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

MOST_CHILDREN = 256  # a variable with more values gets two children, one for each half of its domain
PATIENCE = 1000  # dead ends for which a search keeps strictly to the textbook


class AStarGAC(AStar[State]):
    """A step is an assumption, and a goal is a state with one value for each variable.

    Override `heuristic`, `choose_variable` or `choices` to steer it. A state's `domains[variable.index]` holds the
    values that a variable has left.
    """

    is_tree = True

    def __init__(self, network: Network, settings: Settings | None = None, statistics: Statistics | None = None):
        super().__init__(settings, statistics)
        self.network = network
        self.last_state: State | None = None  # the latest popped, or the root if that is a dead end
        self._reviser = Reviser(network, self.settings, self.statistics)
        self._gac = GAC(self._reviser)
        self._variables = VariableOrder(self._reviser, self.settings.variable or "mrv-degree", assigns=False)
        self._values = ValueOrder(self._reviser, self.settings.value or "first")
        self._dead_ends = 0

    @property
    def is_stuck(self) -> bool:
        """Whether to leave the textbook for something stronger. A search whose variable order was chosen never does."""
        return self._dead_ends >= PATIENCE and self.settings.variable is None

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
        self.last_state = State(draft)
        return self.last_state

    def successors(self, state: State) -> Iterator[tuple[State, float]]:
        variable = self.choose_variable(state)
        # Ties go to the newer node, so the most wanted child is made last.
        for values in reversed(list(self.choices(state, variable))):
            assumption = Assumption(variable, values)
            draft = self._reviser.assume(state, assumption)
            self._gac.rerun(draft, variable.index)
            yield State(draft, assumption, state.depth + 1), 1

    def choose_variable(self, state: State) -> Variable:
        """The variable to branch on, which must have several values left."""
        return self.network.variables[self._variables.choose(state.domains)]

    def choices(self, state: State, variable: Variable) -> Iterable[Domain]:
        """What each child assumes of the variable, most wanted first."""
        domain = state.domains.at(variable.index)
        if domain.size > MOST_CHILDREN:
            return [within(domain, *half) for half in halves(domain, domain.low, domain.high)]
        return map(only, self.order_values(state, variable, domain))

    def order_values(self, state: State, variable: Variable, values: Domain) -> Iterable[int]:
        return self._values.order(variable.index, values, state, self._variables.assigned)

    def is_goal(self, state: State) -> bool:
        return state.spare_values == 0

    def is_dead_end(self, state: State) -> bool:
        return state.failure is not None

    def heuristic(self, state: State) -> float:
        """The sum over variables of (domain size - 1)."""
        return state.spare_values

    def on_pop(self, node: SearchNode[State]) -> None:
        self.last_state = node.state
        if self.settings.observer:
            self.settings.observer(Visited(node.state.node(node.h), self._counts()))

    def on_dead_end(self, state: State) -> None:
        self._variables.blame(state.failure)
        self._dead_ends += 1
        if self.is_stuck and self._dead_ends == PATIENCE:
            for relation in pigeonholes(self.network):
                self._gac.add(relation)
        if self.settings.observer:
            self.settings.observer(state.dead_end(self.network, self._counts()))

    def _counts(self) -> Counts:
        return Counts(self.statistics.nodes_generated, self.statistics.nodes_expanded, len(self.agenda))
