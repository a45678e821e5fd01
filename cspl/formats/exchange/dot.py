"""Graphviz's DOT. networkx reads it only through further packages, so this is a parser of its own."""

from __future__ import annotations

import re
from itertools import pairwise, product

from cspl.errors import Error
from cspl.formats.exchange.attributes import place_of
from cspl.formats.graph import MAX_NESTING, Graph
from cspl.formats.lines import Lines, shown
from cspl.source import Span

_TOKEN = re.compile(
    r"""(?:\s++|(?:\#|//|```).*+|/\*(?s:.*?)\*/)*+
    (?: (?P<sign>--|->|[{}\[\];,=:+])
      | (?P<word>-?[\w.]++)
      | (?P<quoted>"(?:[^"\\]++|\\(?s:.))*+")
      | (?P<markup><(?:[^<>]++|<[^<>]*+>)*+>)
      | (?P<other>.?) )""",
    re.VERBOSE,
)
_KEYWORDS = frozenset(["strict", "graph", "digraph", "subgraph", "node", "edge"])


def read_dot(lines: Lines) -> Graph:
    return _Parser(lines).parse()


class _Parser:
    """`kind` is the next token's: the sign or keyword itself, "name", or "" at the end of the file."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.graph = lines, Graph(lines)
        self.kind = self.text = ""
        self.start = self.end = self.consumed = 0
        self._advance()

    def parse(self) -> Graph:
        self._accept("strict")
        self._block(0)
        self._accept(";")
        if self.kind:
            raise Error("the graph has ended before this", self._token(), hint="give each graph its own file")
        return self.graph

    def _block(self, depth: int) -> dict[str, None]:
        """A graph or a subgraph, and the vertices that it names."""
        if depth > MAX_NESTING:
            raise Error(f"this is nested more than {MAX_NESTING} deep", self._token())
        if self._accept("graph", "digraph", "subgraph") and self.kind == "name":
            self._name()
        self._expect("{")
        named: dict[str, None] = {}
        while not self._accept("}"):
            if self._accept("graph", "node", "edge"):
                self._attributes()
            elif not self._accept(";"):
                named |= self._statement(depth)
        return named

    def _statement(self, depth: int) -> dict[str, None]:
        start = self.start
        groups = [self._group(depth)]
        while self._accept("--", "->"):
            groups.append(self._group(depth))
        span, attributes = Span(self.lines.source, start, self.consumed), self._attributes()
        for left, right in pairwise(groups):
            self.graph.require_size(len(self.graph.spans), self.graph.edge_lines + len(left) * len(right))
            for first, second in product(left, right):
                self.lines.budget.check()
                self.graph.add_edge(first, second, span)
        if len(groups) == 1 and (place := place_of(attributes)):
            self.graph.places |= {self.graph.positions[label]: place for label in groups[0]}
        return {label: None for group in groups for label in group}

    def _group(self, depth: int) -> dict[str, None]:
        """One end of an edge: a subgraph, or vertices with commas between them. A setting `a = b` names none."""
        if self.kind in ("subgraph", "{"):
            return self._block(depth + 1)
        labels: dict[str, None] = {}
        while not labels or (self._accept(",") and self.kind == "name"):
            span, label = self._token(), self._name()
            if self._accept("="):
                self._name()
                break
            while self._accept(":"):  # a port
                self._name()
            if label not in self.graph.positions:
                self.graph.require_size(self.graph.add_vertex(label, span) + 1, 0)
            labels[label] = None
        return labels

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._advance() if self.kind in _KEYWORDS else self._name()
                attributes[name] = self._name() if self._accept("=") else ""
                self._accept(",", ";")
        return attributes

    def _name(self) -> str:
        name = self._expect("name")
        while self._accept("+"):
            name += self._expect("name")
        return name

    def _accept(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self._advance()
        return found

    def _expect(self, kind: str) -> str:
        if not self.kind:
            raise Error("the file ends before the graph does", self.lines.last, hint="it may be cut short")
        if self.kind != kind:
            wanted = "a name" if kind == "name" else f"`{kind}`"
            hint = "put a name that has other signs than letters and digits in double quotes"
            raise Error(f"expected {wanted}, not {shown(self.text)}", self._token(), hint=hint)
        return self._advance()

    def _advance(self) -> str:
        """Go past a token, and return its text."""
        self.lines.budget.check()
        passed, match = self.text, _TOKEN.match(self.lines.text, self.end)
        assert match is not None and match.lastgroup is not None
        self.consumed, self.text = self.end, match[match.lastgroup]
        self.start, self.end = match.span(match.lastgroup)
        if match.lastgroup in ("quoted", "markup"):
            self.kind, self.text = "name", self.text[1:-1].replace('\\"', '"').replace("\\\n", "")
        elif match.lastgroup == "word" and self.text.lower() not in _KEYWORDS:
            self.kind = "name"
        else:
            self.kind = self.text.lower()
        return passed

    def _token(self) -> Span:
        return Span(self.lines.source, self.start, self.end)
