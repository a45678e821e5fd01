"""Splits a model into logical lines of tokens, and marks where blocks open and close.

The lexer refuses nothing but what is too large. A stray character becomes a token of kind STRAY and a bracket that is
never closed one of kind UNCLOSED; the grammar has no place for either, so the parser reports them.
"""

from __future__ import annotations

from collections.abc import Iterator

from cspl.budget import Budget
from cspl.language.diagnostics.errors import OverLimit, Report, too_long
from cspl.language.names import STATEMENT_KEYWORDS
from cspl.language.syntax.scanner import Scanner
from cspl.language.syntax.tree import Node
from cspl.limits import MAX_BRACKETS, MAX_TOKENS

CLOSER = {"(": ")", "[": "]", "{": "}"}
_LAYOUT = frozenset([*CLOSER, *CLOSER.values(), "NEWLINE"])


class Lexer:
    def __init__(self, report: Report, budget: Budget) -> None:
        self.report = report
        self.budget = budget
        self.scanner = Scanner(report.source.text)
        self.shape = self.scanner.shape
        self.indents: list[str] = []

    def lines(self) -> Iterator[list[Node]]:
        """Each line ends with NEWLINE and may start with INDENT or DEDENTs. The last holds only DEDENTs and END."""
        position = 0
        while position < len(self.shape):
            self.budget.check()
            tokens = self._line(position)
            if len(tokens) > 1:
                indent = self.shape[position : tokens[0].start]
                yield tokens if self.indents and indent == self.indents[-1] else self._layout(indent, tokens)
            position = tokens[-1].end
        end = len(self.shape.rstrip())
        yield [Node(kind, end, end) for kind in ["DEDENT"] * (len(self.indents) - 1) + ["END"]]

    def _line(self, position: int) -> list[Node]:
        tokens: list[Node] = []
        brackets: list[Node] = []
        breaks: list[tuple[int, Node, Node]] = []  # line ends within brackets: tokens before, the end, the bracket
        for count, token in enumerate(self.scanner.tokens(position), 1):
            kind = token.kind
            if not count & 1023:
                self.budget.check()
                if count > MAX_TOKENS:
                    raise too_long().at(tokens[0])
            if kind not in _LAYOUT:
                tokens.append(token)
            elif not brackets and kind == "NEWLINE":
                tokens.append(token)
                return tokens
            elif kind == "NEWLINE":
                breaks.append((len(tokens), token, brackets[-1]))
            else:
                _match_bracket(token, brackets)
                tokens.append(token)
        return self._cut_unclosed(tokens, breaks)

    def _cut_unclosed(self, tokens: list[Node], breaks: list[tuple[int, Node, Node]]) -> list[Node]:
        """End a line whose bracket is never closed where the next statement seems to start."""
        margin = self._column(tokens[0])
        count, newline, bracket = next(
            (entry for entry in breaks if self._starts_statement(tokens, entry[0], margin)), breaks[-1]
        )
        bracket.kind = "UNCLOSED"
        return [*tokens[:count], newline]

    def _starts_statement(self, tokens: list[Node], position: int, margin: int) -> bool:
        if position == len(tokens) or tokens[position].kind in STATEMENT_KEYWORDS or tokens[position - 1].kind == ":":
            return True
        continued = tokens[position - 1].kind in (",", *CLOSER) or tokens[position].kind in CLOSER.values()
        return not continued and self._column(tokens[position]) <= margin

    def _column(self, token: Node) -> int:
        return token.start - self.shape.rfind("\n", 0, token.start)

    def _layout(self, indent: str, tokens: list[Node]) -> list[Node]:
        """Put before a line the tokens that its change of indentation calls for."""
        indents, first = self.indents, tokens[0]
        if not indents:  # a model may be indented as a whole, as in a Python string
            indents.append(indent)
            return tokens
        if indent.startswith(indents[-1]):
            indents.append(indent)
            return [Node("INDENT", first.start, first.start), *tokens]
        level = indents.index(indent) if indent in indents else self._uneven(indent, first)
        closed = len(indents) - 1 - level
        del indents[level + 1 :]
        return [Node("DEDENT", first.start, first.start) for _ in range(closed)] + tokens

    def _uneven(self, indent: str, first: Node) -> int:
        """Report an indentation that matches no open block, and guess which was meant."""
        from cspl.language.diagnostics.syntax_errors import uneven_indentation

        self.report.add(uneven_indentation(indent, self.indents, first))
        if self.indents[0].startswith(indent):
            self.indents[0] = indent
        widths = [len(known.expandtabs(4)) for known in self.indents]
        return next(
            (level for level, width in enumerate(widths) if width >= len(indent.expandtabs(4))), len(widths) - 1
        )


def _match_bracket(token: Node, brackets: list[Node]) -> None:
    if token.kind in CLOSER:
        brackets.append(token)
        if len(brackets) > MAX_BRACKETS:
            raise OverLimit(f"brackets are nested more than {MAX_BRACKETS:,} deep", node=token)
    elif brackets and CLOSER[brackets.pop().kind] != token.kind:
        # The parser reports the mismatch. If this closes an outer bracket, the line must still end where it should.
        partners = [level for level, bracket in enumerate(brackets) if CLOSER[bracket.kind] == token.kind]
        if partners:
            del brackets[partners[-1] :]
