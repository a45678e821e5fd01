"""Where a text defines each name, and where that name can be used. It takes only parsing, so it needs no data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from cspl.budget import Budget, Stopped
from cspl.editor.cursor import line_end
from cspl.errors import Error
from cspl.language.diagnostics.errors import ModelError, OverLimit, Report
from cspl.language.expand.functions.table import FUNCTIONS, MODULES
from cspl.language.expand.scope import Role
from cspl.language.syntax import nodes
from cspl.language.syntax.grammar import lark_parser
from cspl.language.syntax.parser import parse
from cspl.language.syntax.tokens import bounds, lex
from cspl.limits import MAX_ERRORS
from cspl.source import Source

_BLANK_LINES = re.compile(r"(?:\n[ \t\f]*+(?:#.*)?(?=\n|\Z))*+")
_DEFINING = {"VAR": Role.VARIABLE, "PARAM": Role.PARAMETER, "LET": Role.LET, "DEF": Role.FUNCTION, "FOR": Role.LOOP}


class Extent(NamedTuple):
    """A stretch of text. That of a block goes on over blank lines, for a cursor to the right of its header's margin."""

    start: int
    end: int
    blank_until: int = 0
    margin: int = 0
    is_function: bool = False  # whether it lies in the block of a `def`, where a `var` is local too

    def covers(self, offset: int, column: int) -> bool:
        return self.start <= offset and (offset <= self.end or (offset <= self.blank_until and column > self.margin))


@dataclass(slots=True)
class Definition:
    name: nodes.Name
    role: Role  # the parameters of a function count as loop names
    place: nodes.Node  # the statement or clause that makes it
    extent: Extent | None  # None if it lasts to the end of the text
    module: nodes.Word | None = None  # that it is imported from
    member: str | None = None  # its name there, unless it stands for the whole module


class Heading(NamedTuple):
    """A statement that defines nothing, but belongs in an outline: an objective, a `show`, a labelled constraint."""

    title: nodes.Node
    place: nodes.Node


class _PatientReport(Report):
    """Keeps as many errors as any report, but never gives up, since names may follow."""

    def add(self, error: ModelError) -> None:
        if len(self.errors) < MAX_ERRORS:
            with suppress(Error):
                super().add(error)


class Index:
    """The names of a source, as far as the budget lets it be read."""

    def __init__(self, source: Source, budget: Budget) -> None:
        self.source = source
        self.definitions: dict[str, list[Definition]] = {}
        self.headings: list[Heading] = []
        self.starred: list[nodes.Word] = []  # the modules of each `from module import *`
        self._budget = budget
        report = _PatientReport(source)
        try:
            for statement in parse(report, budget, FUNCTIONS):
                self._read(statement)
        except OverLimit as error:
            report.add(error)
        except Stopped:
            pass
        self.syntax_errors = report.errors

    def find(self, name: str, offset: int) -> Definition | None:
        """What a name means at that place. One that is used too early leads to its definition further down."""
        known = self.definitions.get(name, [])
        return self._innermost(known, offset, 0) or next((each for each in known if not each.extent), None)

    def visible(self, offset: int) -> Iterator[Definition]:
        column = offset - self.source.text.rfind("\n", 0, offset) - 1
        return filter(None, (self._innermost(known, offset, column) for known in self.definitions.values()))

    def lasting(self) -> Iterator[Definition]:
        """The definitions that do not end with a block or an expression."""
        return (each for known in self.definitions.values() for each in known if not each.extent)

    @staticmethod
    def _innermost(known: list[Definition], offset: int, column: int) -> Definition | None:
        for each in reversed(known):
            if each.extent.covers(offset, column) if each.extent else each.name.start <= offset:
                return each
        return None

    def _read(self, statement: nodes.Statement) -> None:
        """Blocks may nest deeper than Python can recur. Each node waits with its block, and whether it is in a loop."""
        waiting: list[tuple[nodes.Statement | nodes.Branch, Extent | None, bool]] = [(statement, None, False)]
        while waiting:
            node, block, in_loop = waiting.pop()
            match node:
                case nodes.If():
                    waiting += ((branch, block, in_loop) for branch in reversed(node.branches))
                case nodes.For():
                    inner = self._block(node, block)
                    self._define_loop_names(node.clauses, inner)
                    self._read_expressions(node.clauses)
                    waiting += ((each, inner, True) for each in reversed(node.body))
                case nodes.Def(body=list() as body):
                    inner = self._block(node, block)
                    self._define([node.name], Role.FUNCTION, node, block if in_loop else None)
                    self._define(node.parameters, Role.LOOP, node, inner)
                    self._read_expressions(node.defaults)
                    waiting += ((each, inner._replace(is_function=True), True) for each in reversed(body))
                case nodes.Branch():
                    inner = self._block(node, block)
                    if isinstance(node.test, nodes.Broken):
                        self._read_broken(node.test, block, inner)
                    elif node.test:
                        self._read_expressions([node.test])
                    waiting += ((each, inner, in_loop) for each in reversed(node.body))
                case _:
                    self._read_simple(node, block and block._replace(start=node.start), in_loop)

    def _read_simple(self, node: nodes.Statement, rest_of_block: Extent | None, in_loop: bool) -> None:
        match node:
            case nodes.Var():
                names = [each.name if isinstance(each, nodes.Array) else each for each in node.declared]
                self._define(
                    names, Role.VARIABLE, node, rest_of_block if rest_of_block and rest_of_block.is_function else None
                )
            case nodes.Param():
                self._define([node.name], Role.PARAMETER, node, None)
            case nodes.Let():
                self._define(node.target.walk(), Role.LET, node, rest_of_block)
            case nodes.Def():
                self._define([node.name], Role.FUNCTION, node, rest_of_block if in_loop else None)
            case nodes.Import():
                self._read_import(node)
            case nodes.Show():
                self.headings.append(Heading(_place(node.title), _place(node)))
            case nodes.Objective():
                self.headings.append(Heading(_place(node), _place(node)))
            case nodes.Constraint() | nodes.Prefer() if node.label:
                self.headings.append(Heading(_place(node.label), _place(node)))
        self._read_expressions([node], defines_symbols=isinstance(node, (nodes.Var, nodes.Param, nodes.Let)))

    def _read_import(self, node: nodes.Import) -> None:
        if node.module and not node.members:
            self.starred.append(node.module)
        for each in node.members:
            module, member = (node.module, each.word.text) if node.module else (each.word, None)
            if module.text not in MODULES or each.alias:  # or else it is built in already
                name = each.name.text.rpartition(".")[2]  # what stands before the dot in `lib.rules.rest`
                self.definitions.setdefault(name, []).append(
                    Definition(each.name, Role.MODULE, _place(node), None, module, member)
                )

    def _read_expressions(self, roots: Iterable[nodes.Node], defines_symbols: bool = False) -> None:
        for root in roots:
            for node in root.walk():
                self._budget.check()
                match node:
                    case nodes.Comprehension() | nodes.SetComprehension() | nodes.MapComprehension() | nodes.Var():
                        self._define_loop_names(node.clauses, Extent(node.start, node.end))
                    case nodes.Def() | nodes.Lambda():
                        self._define(node.parameters, Role.LOOP, node, Extent(node.start, node.end))
                    case nodes.List() | nodes.Tuple() | nodes.Set() if defines_symbols:
                        self._define_symbols(node.items, root)
                    case nodes.Entry() if defines_symbols:
                        self._define_symbols([node.key], root)

    def _read_broken(self, broken: nodes.Broken, block: Extent | None, own: Extent) -> None:
        """A half-written line still defines the names between `var`, `for` or the like and the `in` or `=`."""
        if not broken.words:
            return
        text = self.source.text
        place = nodes.Node(broken.start, line_end(text, broken.words[-1].end))
        words = {word.start: word for word in broken.words}
        rest_of_block = block and block._replace(start=place.start)
        role, brackets = None, 0
        for token in lex(lark_parser(), text[place.start : place.end], place.start):
            self._budget.check()
            if token.type in _DEFINING or token.type in ("IN", "ASSIGN", "COLON"):
                role, brackets = _DEFINING.get(token.type), 0
            elif token.type in ("LSQB", "RSQB") and role is Role.VARIABLE:
                brackets += 1 if token.type == "LSQB" else -1
            elif role and not brackets and (word := words.get(bounds(token)[0])):
                self._define([word], role, place, {Role.LOOP: own, Role.LET: rest_of_block}.get(role))
                role = Role.LOOP if role is Role.FUNCTION else role

    def _block(self, node: nodes.For | nodes.Branch | nodes.Def, outer: Extent | None) -> Extent:
        last: nodes.Node = node
        while isinstance(last, (nodes.For, nodes.If, nodes.Branch, nodes.Def)):
            self._budget.check()
            if not isinstance(inside := last.branches if isinstance(last, nodes.If) else last.body, list):
                break
            last = inside[-1]
        end = last.end
        if isinstance(last, nodes.Constraint) and isinstance(last.condition, nodes.Broken):  # it spans one token only
            end = max([end, *(word.end for word in last.condition.words)])
        text = self.source.text
        end = line_end(text, end)
        blank = _BLANK_LINES.match(text, end)
        margin = node.start - text.rfind("\n", 0, node.start) - 1
        return Extent(node.start, end, blank.end() if blank else end, margin, bool(outer and outer.is_function))

    def _define_loop_names(self, clauses: Iterable[nodes.Clause], extent: Extent) -> None:
        for clause in clauses:
            if isinstance(clause, nodes.ForClause):
                self._define(clause.target.walk(), Role.LOOP, clause, extent)

    def _define_symbols(self, items: Iterable[nodes.Node], place: nodes.Node) -> None:
        for item in items:
            if isinstance(item, nodes.Name) and item.text != "None" and not self.find(item.text, item.start):
                self._define([item], Role.SYMBOL, place, None)

    def _define(self, names: Iterable[nodes.Node], role: Role, place: nodes.Node, extent: Extent | None) -> None:
        for name in names:
            if isinstance(name, nodes.Name):
                self.definitions.setdefault(name.text, []).append(Definition(name, role, _place(place), extent))


def _place(node: nodes.Node) -> nodes.Node:
    """Just where it is, so that the tree below it is not kept."""
    return nodes.Node(node.start, node.end)
