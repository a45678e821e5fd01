"""The search tree, as the recorder grows it."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from math import inf

from cspl.classic import events

NodeEvent = events.Generated | events.Visited | events.DeadEnd


@dataclass(slots=True, eq=False, repr=False)
class TreeNode:
    """`made`, `visited` and `solved` are the serial numbers of the frames in which those things happen."""

    tree: SearchTree
    parent: TreeNode | None
    event: NodeEvent  # the one that made it
    made: int
    visited: float = inf  # a dead end is shown, and so visited, as soon as it is made
    solved: float = inf
    children: list[TreeNode] = field(default_factory=list)  # in the order in which they were made
    depth: int = 0
    by_hand: bool = False  # whether the user made its assumption
    skipped: events.Skipped | None = None  # the children that it does not get

    @property
    def is_dead_end(self) -> bool:
        return isinstance(self.event, events.DeadEnd)

    @property
    def is_waiting(self) -> bool:
        """Whether, as far as the search has been shown, it is still in A*'s agenda."""
        return self.visited > self.tree.shown


class SearchTree:
    """The nodes of one run, with a root for each time that it starts again. Past `capacity` it forgets the oldest.

    A node always knows its parent, so the path to any node that is still in use stays whole.
    """

    def __init__(self, capacity: int) -> None:
        self.shown = 0  # the serial number of the furthest frame shown; the search itself is a little ahead
        self._capacity = capacity
        self._nodes: deque[TreeNode] = deque()

    def __len__(self) -> int:
        return len(self._nodes)

    def add(self, parent: TreeNode | None, event: NodeEvent, serial: int) -> TreeNode:
        node = TreeNode(self, parent, event, serial, depth=parent.depth + 1 if parent else 0)
        if parent and parent.tree is self:  # another run's tree must not keep a branch that is undone
            parent.children.append(node)
        self._nodes.append(node)
        if len(self._nodes) > self._capacity:
            oldest = self._nodes.popleft()
            if oldest.parent and oldest.parent.tree is self:
                del oldest.parent.children[0]
        return node
