"""The syntax tree. `grammar/cspl.lark` gives the kinds of node and the children of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cspl.source import Source, Span


class Node:
    """A token, which has text, or a phrase, which has children. It covers the characters `start` up to `end`.

    The kind of a keyword or a sign is its plainest spelling: `<=` for `≤`.
    """

    __slots__ = ("children", "end", "kind", "start", "text")

    def __init__(self, kind: str, start: int, end: int, text: str = "", children: Sequence[Node] = ()) -> None:
        self.kind = kind
        self.start = start
        self.end = end
        self.text = text
        self.children = children

    def span(self, source: Source) -> Span:
        return Span(source, self.start, self.end)

    def walk(self) -> Iterator[Node]:
        """This node and all below it, in the order of the text."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)

    def names(self) -> Iterator[str]:
        return (node.text for node in self.walk() if node.kind == "NAME")
