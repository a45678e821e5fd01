"""What all neighborhoods share: their interface, and the way from a fault to a variable that can mend it."""

from __future__ import annotations

from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.graph import Graph

GUESSES = 6  # at an operand or a table entry that serves, before all are tried or none
LONGEST_DESCENT = 60


class Neighborhood:
    """Proposes moves of several kinds. A move is left in the graph, to be committed or undone."""

    def __init__(self, graph: Graph, chance: Chance, kinds: int) -> None:
        self.graph, self.chance, self.kinds = graph, chance, kinds
        self.focus = 50  # percent of the moves start from a broken constraint, while there is one
        self.shift = 0  # how far the latest culprit should move; 0 if any other value may do

    def construct(self) -> bool:
        """Take one step toward a first assignment, in the graph. False when there is none left."""
        return False

    def propose(self, kind: int, threshold: float) -> bool:
        """Try a move. False if none was made, or if it is seen not to get the energy down to the threshold."""
        return False

    def accept(self) -> bool:
        """The move that it proposed has been committed."""
        return True

    def take_over(self) -> bool:
        """Its variables were set from outside, to a state that it left or to a solution."""
        return True

    def suspect(self) -> int:
        """A variable to blame for a broken constraint, or sometimes for the cost; or 0."""
        graph = self.graph
        if graph.broken_count and self.chance.below(100) < self.focus:
            node = graph.broken[self.chance.below(graph.broken_count)]
            return self.culprit(node, -graph.state[node])
        return self.culprit(graph.cost, -1) if self.chance.below(3) == 0 else 0

    def culprit(self, node: int, shift: int) -> int:
        """A variable whose change may shift the node so far (or at all, for 0), found by a random descent; or 0.
        For a sum this gives the jump value of Feasibility Jump (Luteberget and Sartor, 2023)."""
        graph = self.graph
        self.shift = shift
        for _ in range(LONGEST_DESCENT):
            graph.work += 12
            kind = graph.kind[node]
            if kind == operators.VARIABLE:
                return node
            if kind == operators.FOLLOWER:
                node = self._writer(node)
            elif kind <= operators.OUTSIDE:
                node = self.term(node, self.shift_of_total(node))
            else:
                node = self._operand(node, kind)
        return 0

    def _can_shift(self, node: int, shift: int) -> bool:
        graph = self.graph
        return (shift >= 0 and graph.state[node] < graph.high[node]) or (
            shift <= 0 and graph.state[node] > graph.low[node]
        )

    def shift_of_total(self, node: int) -> int:
        """How far the total of a linear node must move, for its value to move as `shift` says."""
        graph, kind, shift = self.graph, self.graph.kind[node], self.shift
        if kind >= operators.DISTANCE and shift:
            total, least, most = graph.state[graph.count + node], graph.least[node], graph.most[node]
            if least <= total <= most:
                upward = total - least > most - total or (least == most and self.chance.below(2) == 0)
                shift = most + 1 - total if upward else least - 1 - total
            else:
                gap = least - total if total < least else most - total
                shift = -gap if kind == operators.DISTANCE and shift > 0 else gap
        return shift

    def term(self, node: int, shift: int) -> int:
        """An operand that can shift the node's total that way, or 0. Sets `shift` to what the operand would have to."""
        graph = self.graph
        first, count = graph.first_operand[node], graph.first_operand[node + 1] - graph.first_operand[node]
        place = 0
        for attempt in range(count + GUESSES):
            place = self.chance.below(count) if attempt < GUESSES else place + 1 if place + 1 < count else 0
            factor = graph.coefficient[first + place]
            graph.work += 3
            if self._can_shift(graph.operand[first + place], shift if factor > 0 else -shift):
                size = (abs(shift) + abs(factor) - 1) // abs(factor)
                self.shift = size if (shift > 0) == (factor > 0) else -size
                return graph.operand[first + place]
        return 0

    def _writer(self, follower: int) -> int:
        """One of the writers that hold it where it is."""
        graph = self.graph
        writer, chosen, ties = graph.state[graph.count + follower], 0, 0
        while writer:
            graph.work += 2
            if (graph.state[writer] - graph.state[follower]) * graph.constant[follower] >= 0:
                ties += 1
                if self.chance.below(ties) == 0:
                    chosen = writer
            writer = graph.state[graph.cells[writer] + 1]
        return chosen

    def _operand(self, node: int, kind: int) -> int:
        graph, state = self.graph, self.graph.state
        first, count = graph.first_operand[node], graph.first_operand[node + 1] - graph.first_operand[node]
        operand = graph.operand[first]
        if kind == operators.EQUALS:
            self.shift = graph.least[node] - state[operand] if self.shift else 0
        elif kind == operators.LOOKUP:
            self._look_up(node, operand)
        elif kind == operators.GAP:
            self.shift = graph.nearest(node, state[operand], False) - state[operand]
        elif kind == operators.ELEMENT:
            item = graph.tables[graph.table[node] + state[operand] - graph.least[node]]
            if self.chance.below(2) and self._can_shift(item, self.shift):
                return item
            self.shift = 0
        elif kind == operators.CHOICE:
            branch = graph.operand[first + 1 if state[operand] else first + 2]
            if self.chance.below(2) and self._can_shift(branch, self.shift):
                return branch
            self.shift = -state[operand] if state[operand] else 1
        elif kind == operators.WRITER:
            if self.chance.below(3) and self._can_shift(graph.operand[first + 2], self.shift):
                return graph.operand[first + 2]
            if self._can_shift(operand, 0):
                self.shift = 0
                return operand
            return graph.operand[first + 2]
        else:
            return self._one_of(node, first, count)
        return operand

    def _look_up(self, node: int, operand: int) -> None:
        graph, shift = self.graph, self.shift
        self.shift = 0
        for _ in range(GUESSES if shift else 0):
            value = graph.low[operand] + self.chance.below(graph.high[operand] - graph.low[operand] + 1)
            change = graph.tables[graph.table[node] + value - graph.least[node]] - graph.state[node]
            graph.work += 2
            if change != 0 and (change > 0) == (shift > 0):
                self.shift = value - graph.state[operand]
                return

    def _one_of(self, node: int, first: int, count: int) -> int:
        """An operand that decides the node's value."""
        graph, kind = self.graph, self.graph.kind[node]
        binds = (kind == operators.MAXIMUM and self.shift < 0) or (kind == operators.MINIMUM and self.shift > 0)
        repeats = kind == operators.REPEATS and self.shift < 0
        if kind > operators.PRODUCT:
            self.shift = 0
        place = self.chance.below(count)
        for _ in range(count):
            operand = graph.operand[first + place]
            graph.work += 1
            if binds:
                serves = graph.state[operand] == graph.state[node]
            else:
                serves = not repeats or graph.state[graph.cells[node] + graph.state[operand] - graph.least[node]] > 1
            if serves and self._can_shift(operand, self.shift):
                return operand
            place = place + 1 if place + 1 < count else 0
        return 0


class Excursion:
    """Moves on a model of their own, far cheaper than the graph's, which has only what some facts say. It sets out from
    the graph's solution, and brings back a proposal. Making one raises `Unsupported` where those facts are missing."""

    needs_solution = True  # or else it can set out from any assignment, and may find the first solution

    def __init__(self) -> None:
        self.best = 0  # the cost of its best proposal
        self.is_whole = False  # it makes every decision

    def begin(self) -> None:
        """Raises `Unsupported` if it cannot set out from where the graph stands."""

    def run(self, work: int) -> bool:
        """Search for about that much work, on the graph's clock. False if it had better begin again."""
        return False

    def settings(self) -> dict[int, int]:
        """Its best proposal, as values for nodes."""
        return {}
