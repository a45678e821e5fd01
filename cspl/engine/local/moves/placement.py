"""Moves that put rectangles where they fit: as far left as can be, and then as low."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.moves.neighborhood import Neighborhood

MOVE, REPACK = range(2)
MOST_COMBINATIONS = 400  # of the values of a rectangle's options
MOST_LIFTED = 40
NEVER = 2**62


class Rectangle(NamedTuple):
    """As nodes. Its options are the variables that decide its size and its floor, such as a truck and a turn. For each
    floor that it may be on, `sides` has the number of the floor, and its width and height there."""

    x: int
    y: int
    options: list[int]
    sides: list[tuple[int, int, int]]
    is_movable: bool


class Placement(Neighborhood):
    """A rectangle that is `lifted` is in nobody's way. It is put down with the first values of its options under which
    it fits and no constraint gets worse. All are lifted at first, and lie on their last floors."""

    def __init__(self, graph: Graph, chance: Chance, rectangles: Sequence[Rectangle]) -> None:
        """The rectangles come largest first."""
        super().__init__(graph, chance, 2)
        memory: native.Memory = {}
        self.memory, self.count, self.cursor = memory, len(rectangles), -1
        self.x = native.longs_from(memory, [each.x for each in rectangles])
        self.y = native.longs_from(memory, [each.y for each in rectangles])
        self.is_movable = native.longs_from(memory, [each.is_movable for each in rectangles])
        self.options = native.longs_from(memory, [option for each in rectangles for option in each.options])
        self.first_option = native.longs_from(memory, [0, *accumulate([len(each.options) for each in rectangles])])
        self.sides = native.longs_from(memory, [field for each in rectangles for side in each.sides for field in side])
        self.first_side = native.longs_from(memory, [0, *accumulate([3 * len(each.sides) for each in rectangles])])
        self.lifted = native.ints(memory, self.count)
        self.boxes = native.longs(memory, 4 * self.first_side[self.count])  # left, right, bottom, top of the obstacles
        self.box_count = self.width = self.height = 0
        self.chosen = native.longs(memory, 2 + max([len(each.options) for each in rectangles]))
        self.rectangle_of = native.ints(memory, graph.count)  # counted from 1, by the node of a corner or an option
        for rank, each in enumerate(rectangles):
            for node in (each.x, each.y, *each.options) if each.is_movable else ():
                self.rectangle_of[node] = rank + 1

    def construct(self) -> bool:
        if self.cursor < 0:
            for rectangle in range(self.count):
                self._lift(rectangle)
        elif self.cursor < self.count:
            self._put_down(self.cursor, False)
        self.cursor += 1
        return self.graph.propagate() and self.cursor <= self.count

    def propose(self, kind: int, threshold: float) -> bool:
        graph, chance = self.graph, self.chance
        first = self.rectangle_of[self.suspect()] - 1
        first = first if first >= 0 else chance.below(self.count)
        if kind == REPACK:  # it and some on the floor of another
            floor, share, lifted = self._floor(chance.below(self.count)), 1 + chance.below(4), 0
            for rectangle in range(self.count):
                if self._floor(rectangle) == floor and chance.below(4) < share and lifted < MOST_LIFTED:
                    lifted += self._lift(rectangle)
        self._lift(first)
        graph.propagate()
        if chance.below(2):
            self._put_down(first, kind == MOVE)
        for skipped in (3, 0):  # roughly from the largest to the smallest
            for rectangle in range(self.count):
                if chance.below(10) >= skipped:
                    self._put_down(rectangle, kind == MOVE)
        return graph.trail_count > 0

    def _floor(self, rectangle: int) -> int:
        """The first that it is on, or -1."""
        state = self.graph.state
        for side in range(self.first_side[rectangle], self.first_side[rectangle + 1], 3):
            if state[self.sides[side + 1]] > 0 and state[self.sides[side + 2]] > 0:
                return self.sides[side]
        return -1

    def _lift(self, rectangle: int) -> bool:
        if not self.is_movable[rectangle]:
            return False
        self.lifted[rectangle] = 1
        for place in range(self.first_option[rectangle], self.first_option[rectangle + 1]):
            self.graph.assign(self.options[place], self.graph.high[self.options[place]])
        return True

    def _put_down(self, rectangle: int, anywhere: bool) -> bool:
        """If it fits nowhere, it stays on its last floor. `anywhere`: its options start from random values."""
        if not self.lifted[rectangle]:
            return False
        graph, first, last = self.graph, self.first_option[rectangle], self.first_option[rectangle + 1]
        mark, fits = graph.trail_count, False
        for place in range(first, last):
            option = self.options[place]
            self.chosen[2 + place - first] = graph.any_value(option) if anywhere else graph.low[option]
        for _ in range(MOST_COMBINATIONS):
            graph.undo(mark)
            for place in range(first, last):
                graph.assign(self.options[place], self.chosen[2 + place - first])
            graph.propagate()
            fits = self._find_corner(rectangle, mark)
            if fits or not self._next_combination(first, last):
                break
        self.lifted[rectangle] = 0
        return fits

    def _next_combination(self, first: int, last: int) -> bool:
        graph = self.graph
        for place in range(last - 1, first - 1, -1):
            option, value = self.options[place], self.chosen[2 + place - first]
            if value < graph.high[option]:
                self.chosen[2 + place - first] = graph.nearest(option, value + 1, True)
                return True
            self.chosen[2 + place - first] = graph.low[option]
        return False

    def _find_corner(self, rectangle: int, mark: int) -> bool:
        """Try the free corners from the left, at the floor's edge and on top of each obstacle. The graph is left at the
        first that makes nothing worse since the mark, or else at the leftmost."""
        graph, x, y = self.graph, self.x[rectangle], self.y[rectangle]
        self._list_obstacles(rectangle)
        tried_left, tried_bottom, inner = -NEVER, 0, graph.trail_count
        while True:
            best_left, best_bottom = NEVER, 0
            for box in range(-4, 4 * self.box_count, 4):
                bottom = graph.low[y] if box < 0 else graph.nearest(y, self.boxes[box + 3], True)
                left = self._leftmost(x, bottom)
                is_new = left > tried_left or (left == tried_left and bottom > tried_bottom)
                if is_new and (left < best_left or (left == best_left and bottom < best_bottom)):
                    best_left, best_bottom = left, bottom
            if tried_left == -NEVER:
                self.chosen[0], self.chosen[1] = min(best_left, graph.high[x]), graph.nearest(y, best_bottom, True)
            is_last = best_left > graph.high[x]
            graph.assign(x, self.chosen[0] if is_last else best_left)
            graph.assign(y, self.chosen[1] if is_last else best_bottom)
            graph.propagate()
            if is_last or not graph.has_worsened(mark):
                return not is_last
            graph.undo(inner)
            tried_left, tried_bottom = best_left, best_bottom

    def _list_obstacles(self, rectangle: int) -> None:
        """On the first floor that it is on."""
        state, floor = self.graph.state, self._floor(rectangle)
        self.box_count = 0
        self.graph.work += self.first_side[self.count] >> 2
        for other in range(self.count):
            for side in range(self.first_side[other], self.first_side[other + 1], 3):
                if self.sides[side] == floor:
                    width, height, box = state[self.sides[side + 1]], state[self.sides[side + 2]], 4 * self.box_count
                    if other == rectangle:
                        self.width, self.height = width, height
                    elif width > 0 and height > 0 and not self.lifted[other]:
                        self.boxes[box], self.boxes[box + 1] = state[self.x[other]], state[self.x[other]] + width
                        self.boxes[box + 2], self.boxes[box + 3] = state[self.y[other]], state[self.y[other]] + height
                        self.box_count += 1

    def _leftmost(self, x: int, bottom: int) -> int:
        """The least left edge at which it meets no obstacle; beyond the bounds of x if there is none."""
        graph, left, tried = self.graph, self.graph.low[x], -NEVER
        while left != tried:
            left = tried = max(left, graph.nearest(x, left, True))
            graph.work += 2 + self.box_count
            for box in range(0, 4 * self.box_count, 4):
                is_level = bottom < self.boxes[box + 3] and self.boxes[box + 2] < bottom + self.height
                if is_level and left < self.boxes[box + 1] and self.boxes[box] < left + self.width:
                    left = self.boxes[box + 1]
        return left
