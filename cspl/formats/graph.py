"""A graph as a file gives it."""

from __future__ import annotations

from itertools import accumulate, repeat

from cspl.errors import Error
from cspl.formats.lines import CUT_SHORT, Lines, field_span, natural, shown
from cspl.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from cspl.source import Span
from cspl.text import counted

MAX_NESTING = 30  # of brackets, elements or subgraphs
_LOOPS_NAMED = 10
_BLOCK = 2**14  # characters that are read at once


class Graph:
    """Vertices under their labels, and each distinct edge once, with the line that first gave it."""

    __slots__ = ("_loops", "edge_lines", "edges", "lines", "places", "positions", "spans")

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.positions: dict[str, int] = {}  # by label: a name, or a number with no leading zeros
        self.spans: list[Span | None] = []  # by position, as are places and the ends of edges
        self.places: dict[int, tuple[float, float]] = {}
        self.edges: dict[tuple[int, int], Span | None] = {}  # each the way round that it was first written
        self.edge_lines = 0
        self._loops: set[int] = set()

    def add_vertex(self, label: str, line: Span | None) -> int:
        """Add a new vertex, and return its position."""
        self.positions[label] = len(self.spans)
        self.spans.append(line)
        return self.positions[label]

    def add_edge(self, first: str, second: str, line: Span | None) -> None:
        """Join two known vertices. A repeated edge counts once, and a loop is dropped with a warning."""
        try:
            start, end = self.positions[first], self.positions[second]
        except KeyError:
            assert line is not None
            start, end = self._position(first, line), self._position(second, line)
        self.edge_lines += 1
        if start == end:
            self._drop_loop(start, first, line)
        elif (end, start) not in self.edges:
            self.edges.setdefault((start, end), line)

    def add_clean_edges(self, offset: int, prefix: str) -> int:
        """Add in bulk the lines `PREFIX FROM TO` that follow a place in the text. Return the place where they end.

        This only saves time: it does what `add_edge` would, and leaves any other kind of line to the reader.
        """
        text = self.lines.text
        while (end := text.rfind("\n", offset, offset + _BLOCK)) > offset:
            self.lines.budget.check()
            block = text[offset:end]
            words, count = block.replace(f"\n{prefix}", "\n").split(), block.count("\n")
            without_digits = block.encode("ascii", "replace").translate(None, b"0123456789")
            well_formed = block.startswith("\n") and block.count(f"\n{prefix}") == count == len(words) / 2
            if not well_formed or without_digits != f"\n{prefix} ".encode() * count:
                break
            starts = list(accumulate([len(line) + 1 for line in block.split("\n")], initial=offset))[1:]
            spans = list(map(Span, repeat(self.lines.source), starts, [start - 1 for start in starts[1:]]))
            ends = [self.positions.get(word, -1) for word in words]
            edges = dict(zip(zip(ends[::2], ends[1::2], strict=True), spans, strict=True))
            reverses = set(zip(ends[1::2], ends[::2], strict=True))
            known = self.edges.keys()
            distinct = len(edges) == len(spans) and reverses.isdisjoint(edges)
            if distinct and -1 not in ends and known.isdisjoint(edges.keys()) and known.isdisjoint(reverses):
                self.edges |= edges
                self.edge_lines += len(edges)
            else:
                for first, second, span in zip(words[::2], words[1::2], spans, strict=True):
                    self.add_edge(first, second, span)
            offset = end
        return offset

    def require_size(self, vertices: int, edges: int) -> None:
        for count, things, limit in (vertices, "vertices", MAX_VARIABLES), (edges, "edges", MAX_CONSTRAINTS):
            if count > limit:
                raise Error(f"{self.lines.source.name} has more {things} than the limit of {limit:,}")

    def check_edge_count(self, promised: int, header: Span) -> None:
        """A header may count the lines or the distinct edges."""
        if promised in (self.edge_lines, len(self.edges), len(self.edges) + len(self._loops)):
            return
        if self.edge_lines < promised:
            message = f"the file ends after {self.edge_lines:,} of the {counted(promised, 'edge')} in its header"
            raise Error(message, self.lines.last, hint=CUT_SHORT)
        message = f"the header promises {counted(promised, 'edge')}, but the file lists {self.edge_lines:,}"
        raise Error(
            message, header, hint=f"correct the header, or remove edges; they end on line {self.lines.last.line}"
        )

    def _position(self, field: str, line: Span) -> int:
        if field in self.positions:
            return self.positions[field]
        if not next(iter(self.positions), "0").isdecimal():
            raise Error(f"there is no vertex {shown(field)}", field_span(line, field))
        label = str(natural(field, line, "a vertex"))
        if label in self.positions:
            return self.positions[label]
        labels = list(self.positions)
        hint = f"the vertices are numbered from {labels[0]} to {labels[-1]}" if labels else "the graph has no vertices"
        raise Error(f"there is no vertex {label}", field_span(line, field), hint=hint)

    def _drop_loop(self, vertex: int, label: str, line: Span | None) -> None:
        if vertex not in self._loops:
            self._loops.add(vertex)
            if len(self._loops) <= _LOOPS_NAMED:
                more = "; further loops are dropped without a warning" if len(self._loops) == _LOOPS_NAMED else ""
                loop = "this loop" if line else f"the loop at {shown(label)} in {self.lines.source.name}"
                self.lines.warn(f"{loop} is dropped, since no vertex can differ from itself{more}", line)
