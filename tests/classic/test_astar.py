import subprocess
import sys
from itertools import pairwise

import pytest

from cspl.budget import Budget, Stopped
from cspl.classic.search.astar import AStar
from cspl.network.search import Settings

MAZE = """\
S..#....
.#.#.##.
.#...#G.
.#####.#
........"""


class Grid(AStar):
    def __init__(self, picture):
        super().__init__()
        self.cells = {(x, y): mark for y, row in enumerate(picture.split()) for x, mark in enumerate(row)}
        self.places = {mark: cell for cell, mark in self.cells.items()}

    def start(self):
        return self.places["S"]

    def successors(self, state):
        x, y = state
        steps = (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)
        return [(cell, 1) for cell in steps if self.cells.get(cell, "#") != "#"]

    def is_goal(self, state):
        return state == self.places["G"]

    def heuristic(self, state):
        return distance(state, self.places["G"])


def distance(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def test_it_finds_a_shortest_path_on_a_grid():
    grid = Grid(MAZE)
    path = grid.search().path()
    assert (path[0], path[-1], len(path) - 1, grid.statistics.path_length) == ((0, 0), (6, 2), 12, 12)
    assert all(distance(a, b) == 1 and grid.cells[b] != "#" for a, b in pairwise(path))


def test_it_ends_when_the_goal_is_walled_off():
    grid = Grid("S.#G ..#.")
    assert grid.search() is None
    assert grid.statistics.nodes_expanded == 4


def test_a_state_reached_again_more_cheaply_is_opened_again():
    class Roads(AStar):
        roads = {"s": [("a", 1), ("b", 3)], "a": [("b", 1)], "b": [("goal", 5)]}

        def start(self):
            return "s"

        def successors(self, state):
            return self.roads[state]

        def is_goal(self, state):
            return state == "goal"

        def heuristic(self, state):
            return 6 if state == "a" else 0  # never too high, but it has b expanded before a

    goal = Roads().search()
    assert (goal.path(), goal.g) == (["s", "a", "b", "goal"], 7)


class Endless(AStar):
    def start(self):
        return 1

    def successors(self, state):
        return [(2 * state, 1), (2 * state + 1, 1)]

    def is_goal(self, state):
        return False


def test_it_keeps_to_its_budget():
    with pytest.raises(Stopped, match="time limit"):
        Endless(Settings(budget=Budget(0.01))).search()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_it_stops_before_it_reaches_a_memory_cap():
    script = """
import resource
from cspl.budget import Stopped
from cspl.classic.memory import memory_used
from tests.classic.test_astar import Endless
cap = memory_used()[0] + (80 << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
search = Endless()
try:
    search.search()
except Stopped as stop:
    print(stop.reason, len(search.agenda) > 1000, len(bytes(20 << 20)) >> 20)
"""
    root = __file__.rpartition("/tests/")[0]
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root, check=True)
    assert result.stdout == "memory limit True 20\n"
