"""Groups Lark's tokens into logical lines, and has its Indenter mark where blocks open and close.

Nothing is refused here but what is too large. A bracket that is never closed gets the type UNCLOSED, for which the
grammar has no place, so the parser reports it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lark import Lark, Token
from lark.indenter import PythonIndenter

from cspl.budget import Budget, Stopped
from cspl.language.diagnostics.errors import OverLimit, Report, too_long
from cspl.language.diagnostics.pasted import plain_shape
from cspl.language.diagnostics.syntax_errors import uneven_indentation
from cspl.language.names import STATEMENT_KEYWORDS
from cspl.language.syntax.nodes import Node
from cspl.language.syntax.tokens import CLOSERS, bounds, lex, made_up, place_of
from cspl.limits import MAX_BRACKETS, MAX_TOKENS
from cspl.source import Span

TOKENS_PER_CHECK = 1024  # between looks at the clock
_LAYOUT = frozenset([*CLOSERS, *CLOSERS.values(), "_NEWLINE"])


class Line(NamedTuple):
    marks: list[Token]  # the _INDENT or the _DEDENTs before it
    tokens: list[Token]  # they end in a _NEWLINE; the last line has only $END


class _Break(NamedTuple):
    """The end of a physical line within brackets."""

    tokens_before: int
    newline: Token
    bracket: Token


def lines(parser: Lark, report: Report, budget: Budget) -> Iterator[Line]:
    text = report.source.text + "\n"
    shape = text if text.isascii() else plain_shape(text)
    indenter = _Indenter(report)
    stream, line_start = lex(parser, text), 0
    while True:
        try:
            budget.check()
            tokens, breaks = _read_line(stream, budget)
        except Stopped as stop:
            stop.span = Span(report.source, line_start, line_start)
            raise
        if not tokens:
            break
        if breaks:
            tokens = _cut_unclosed(shape, tokens, breaks)
            resume = bounds(tokens[-1])[1]
            stream = lex(parser, text[resume:], resume)
        if len(tokens) > 1:
            yield Line(indenter.marks(shape[line_start : tokens[0].start_pos], tokens[0]), tokens)
        line_start = shape.rfind("\n", 0, tokens[-1].end_pos) + 1
    end = len(shape.rstrip())
    yield Line([made_up("_DEDENT", Node(end, end)) for _ in indenter.margins[1:]], [made_up("$END", Node(end, end))])


def _read_line(stream: Iterator[Token], budget: Budget) -> tuple[list[Token], list[_Break]]:
    """The tokens of one logical line and, only if the text ends within its brackets, the places where it may end."""
    tokens: list[Token] = []
    brackets: list[Token] = []
    breaks: list[_Break] = []
    for count, token in enumerate(stream, 1):
        if not count % TOKENS_PER_CHECK:
            budget.check()
            if count > MAX_TOKENS:
                raise too_long().at(place_of(tokens[0]))
        if token.type not in _LAYOUT:
            tokens.append(token)
        elif token.type != "_NEWLINE":
            _match_bracket(token, brackets)
            tokens.append(token)
        elif brackets:
            breaks.append(_Break(len(tokens), token, brackets[-1]))
        else:
            tokens.append(token)
            return tokens, []
    if tokens:  # a backslash may have taken the last line end
        end = bounds(tokens[-1])[1]
        newline = made_up("_NEWLINE", Node(end, end))
        if not brackets:
            return [*tokens, newline], []
        breaks.append(_Break(len(tokens), newline, brackets[-1]))
    return tokens, breaks


def _match_bracket(token: Token, brackets: list[Token]) -> None:
    if token.type in CLOSERS:
        brackets.append(token)
        if len(brackets) > MAX_BRACKETS:
            raise OverLimit(f"brackets are nested more than {MAX_BRACKETS:,} deep", node=place_of(token))
    elif brackets and CLOSERS[brackets.pop().type] != token.type:
        # The parser reports the mismatch. If this closes an outer bracket, the line must still end where it should.
        partners = [level for level, bracket in enumerate(brackets) if CLOSERS[bracket.type] == token.type]
        if partners:
            del brackets[partners[-1] :]


def _cut_unclosed(text: str, tokens: list[Token], breaks: list[_Break]) -> list[Token]:
    """End a line whose bracket is never closed where the next statement seems to start."""

    def column(token: Token) -> int:
        return bounds(token)[0] - text.rfind("\n", 0, token.start_pos)

    def starts_statement(position: int) -> bool:
        if position == len(tokens):
            return True
        before, after = tokens[position - 1], tokens[position]
        if after.value in STATEMENT_KEYWORDS or after.type == "HIDDEN" or before.type == "COLON":
            return True
        continued = before.type in ("COMMA", *CLOSERS) or after.type in CLOSERS.values()
        return not continued and column(after) <= margin

    margin = column(tokens[0])
    cut = next(each for each in breaks if starts_statement(each.tokens_before))
    cut.bracket.type = "UNCLOSED"
    return [*tokens[: cut.tokens_before], cut.newline]


class _Indenter(PythonIndenter):
    """Lark's Indenter, made to accept a model that is indented as a whole, and to go on after uneven indentation."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report
        self.margins: list[str] = []  # the indentation of each open block, as it is written

    def marks(self, margin: str, first: Token) -> list[Token]:
        """The tokens that go before a line with this indentation."""
        if not self.margins:
            self._set_outer_margin(margin)
        if margin == self.margins[-1]:
            return []
        if not margin.startswith(self.margins[-1]) and margin not in self.margins:
            self.report.add(uneven_indentation(margin, self.margins, place_of(first)))
            margin = self._likely_meant(margin)
        # Each margin extends the one before, so their lengths order them, whatever the width of a tab.
        _, *marks = self.handle_NL(made_up("_NEWLINE", place_of(first), "\n" + " " * len(margin)))
        self.margins[len(self.indent_level) - 1 :] = [margin]
        return marks

    def _set_outer_margin(self, margin: str) -> None:
        self.margins[:1] = [margin]
        self.indent_level[0] = len(margin)

    def _likely_meant(self, margin: str) -> str:
        if self.margins[0].startswith(margin):
            self._set_outer_margin(margin)
        width = len(margin.expandtabs(4))
        return next((known for known in self.margins if len(known.expandtabs(4)) >= width), self.margins[-1])
