"""Which nodes of the search tree are drawn, and where. The work is bounded by the rows and columns, not by the tree."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import deque
from itertools import zip_longest
from operator import attrgetter

from ..playback.tree import TreeNode

ROWS_BELOW = 4  # that are kept free under the current node, for what the search went on to
MOST_NODES = 200

_MADE = attrgetter("made")
Outline = list[tuple[float, float]]  # of a subtree: for each row, its leftmost and rightmost node, from its root
_LEAF: Outline = [(0, 0)]


class TreeLayout:
    """The part of the tree around the current node that fits into so many rows of so many nodes.

    `across` gives each node's place in columns from the middle. The nodes of a row are at least one column apart.
    """

    def __init__(self, current: TreeNode, rows: int, columns: int) -> None:
        self.path = [current]  # from the top row down to the current node
        while (parent := self.path[0].parent) and len(self.path) < rows - ROWS_BELOW:
            self.path.insert(0, parent)
        self.children: dict[TreeNode, list[TreeNode]] = {}  # those that are drawn
        self.folded: set[TreeNode] = set()  # the nodes with children that are not drawn
        self._choose(rows, columns)
        self._offsets: dict[TreeNode, float] = {}  # from the parent
        self._outline(self.path[0])
        self.rows = [[self.path[0]]]
        self.across = {self.path[0]: 0.0}
        while row := [child for node in self.rows[-1] for child in self.children.get(node, ())]:
            self.rows.append(row)
            self.across.update({each: self.across[each.parent] + self._offsets[each] for each in row if each.parent})
        self._fit(columns)

    def _choose(self, rows: int, columns: int) -> None:
        """The path and its nodes' children; then, while there is room, what hangs nearest to the current node."""
        top = self.path[0].depth
        taken = [0] * (rows + 1)  # by row
        for node, following in zip_longest(self.path, self.path[1:]):
            self.children[node] = self._children_near(node, following, min(columns, MOST_NODES // len(self.path)))
            taken[node.depth - top + 1] = len(self.children[node])
        room = MOST_NODES - sum(taken)
        for ancestor in reversed(self.path):
            waiting = deque(child for child in self.children[ancestor] if child not in self.children)
            while waiting:
                node = waiting.popleft()
                row, count = node.depth - top + 1, _shown_children(node)
                if count and row < rows and count <= min(room, columns - taken[row]):
                    self.children[node] = node.children[:count]
                    waiting += self.children[node]
                    taken[row] += count
                    room -= count
                elif count:
                    self.folded.add(node)

    def _children_near(self, node: TreeNode, following: TreeNode | None, most: int) -> list[TreeNode]:
        """A run of the children that has the path's next node, even if that was made by hand or is forgotten."""
        count = _shown_children(node)
        place = bisect_left(node.children, following.made, key=_MADE) if following else count
        # Siblings that were made between two frames have the same serial number.
        if following and following in (alike := node.children[place:count][:300]):
            place += alike.index(following)
        first = max(0, min(place - most // 2, count - most))
        near = node.children[first : min(first + most, count)]
        if following and following not in near:
            near = [*near[: most - 1], following]
        if count > most:
            self.folded.add(node)
        return near

    def _outline(self, node: TreeNode) -> Outline:
        """Push the subtrees as close together as their outlines allow, under their parent (Reingold and Tilford)."""
        children = self.children.get(node)
        if not children:
            return _LEAF
        merged, places = list(self._outline(children[0])), [0.0]
        for child in children[1:]:
            outline = self._outline(child)
            place = 1 + max([right - left for (_, right), (left, _) in zip(merged, outline, strict=False)])
            merged[: len(outline)] = [
                (merged[row][0] if row < len(merged) else left + place, right + place)
                for row, (left, right) in enumerate(outline)
            ]
            places.append(place)
        middle = places[-1] / 2
        self._offsets.update(zip(children, [place - middle for place in places], strict=True))
        return _LEAF + [(left - middle, right - middle) for left, right in merged]

    def _fit(self, columns: int) -> None:
        """Center the tree. Squeeze one that is too wide, and part the nodes that this brings too close."""
        left, right = min(self.across.values()), max(self.across.values())
        self.width = min(right - left, columns - 1)
        scale = self.width / (right - left) if right > left else 1
        for row in self.rows:
            least, most = -self.width / 2, self.width / 2 - (len(row) - 1)
            for node in row:
                place = self.across[node] = min(max((self.across[node] - (left + right) / 2) * scale, least), most)
                least, most = place + 1, most + 1


def _shown_children(node: TreeNode) -> int:
    return bisect_right(node.children, node.tree.shown, key=_MADE)
