"""Feeds a model to Lark's parser line by line, and goes on after a bad line, so that one run reports every error."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator, Sequence
from functools import partial
from itertools import chain, islice, pairwise
from typing import cast

from lark import Token, Tree, UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from cspl.budget import Budget, Stopped
from cspl.language.diagnostics.error_context import ErrorContext
from cspl.language.diagnostics.errors import ModelError, Report, too_long
from cspl.language.diagnostics.syntax_errors import diagnose
from cspl.language.syntax.format_strings import FormatStringReader
from cspl.language.syntax.grammar import lark_parser
from cspl.language.syntax.layout import TOKENS_PER_CHECK, Line, lines
from cspl.language.syntax.nodes import Broken, Expression, FormatString, Name, Node, Statement
from cspl.language.syntax.soft_words import SOFT_WORDS, SoftWords
from cspl.language.syntax.tokens import bounds, lex, made_up, place_of
from cspl.limits import MAX_TOKENS

_MAX_FORMAT_DEPTH = 8  # of f-strings in the fields of f-strings
_SPECIAL = SOFT_WORDS | {"FORMAT_STRING"}
_NAMES = ("NAME", "WEIGHT", "AT", "STEP", "AS")
_MAX_TRIAL_DEPTH = 1_000


def parse(report: Report, budget: Budget, functions: Container[str] = ()) -> Iterator[Statement]:
    """The statements of the report's source, each as soon as it is whole, so that a long file is never held as a tree.

    A line that does not parse is reported, and a `Broken` node stands in. `functions` are the built-ins, for hints.
    """
    reading = _Reading(report, budget, functions)
    held = 0  # tokens since the last whole statement
    line = None
    try:
        for line, following in pairwise(chain(lines(reading.lark, report, budget), [Line([], [])])):
            statements = reading.take(line, following)
            if statements:
                held = 0
                yield from statements
            held += len(line.tokens)
            if held > MAX_TOKENS:
                raise too_long().at(place_of(line.tokens[0]))
    except Stopped as stop:
        stop.span = stop.span or (place_of(line.tokens[0]).span(report.source) if line else None)
        raise


class _Reading:
    """One pass of Lark's interactive parser over one text."""

    def __init__(self, report: Report, budget: Budget, functions: Container[str]) -> None:
        self.report = report
        self.budget = budget
        self.functions = functions
        self.lark = lark_parser()
        self.parser = self.lark.parse_interactive("", "start")
        self.state = self.parser.parser_state
        self.soft_words = SoftWords(self.lark, report.source.text)
        self.previous: list[Token] = []  # the line before this one

    def take(self, line: Line, following: Line) -> Sequence[Statement]:
        """Parse a line, and hand over the outermost statements that it shows to be whole."""
        marks, tokens = line
        if marks or (self.previous and self.previous[-2].type == "COLON"):
            self._change_block(marks, tokens[0])
        if tokens[0].type == "$END":
            last: list[Statement] = self.parser.feed_token(tokens[0])
            return last
        self._feed_line(tokens, following)
        self.previous = tokens
        # Lark gathers the repetition in `start` at the bottom of its stack.
        if not isinstance(bottom := self.state.value_stack[0], Tree):
            return ()
        statements, bottom.children = bottom.children, []
        return cast("list[Statement]", statements)

    def _change_block(self, marks: list[Token], first: Token) -> None:
        """Feed the marks of indentation, with a made-up block or header where the text lacks one."""
        indented, block_due = _indents(marks), "_INDENT" in _choices(self.parser)
        if block_due and not indented:
            colon = place_of(self.previous[-2])
            hint = "indent the lines that belong to it, or write one statement after the colon"
            self.report.add(ModelError("an indented block must follow this colon", hint, node=colon))
            self._stand_in("_INDENT BROKEN _NEWLINE _DEDENT", colon, self.previous)
        elif indented and not block_due:
            hint = (
                "only the lines under a `for`, an `if` or a `def` are indented; to continue a line, put it in brackets"
            )
            self.report.add(ModelError("this line is indented, but no block starts here", hint, node=place_of(first)))
            self._stand_in("IF BROKEN COLON _NEWLINE", place_of(first), [])
        for mark in marks:
            self.state.feed_token(mark)

    def _feed_line(self, tokens: list[Token], following: Line) -> None:
        state, is_settled = self.state, False
        height = None  # of the stacks below this line; known once its first token has closed the statements before it
        try:
            for position, token in enumerate(tokens):
                if token.type in _SPECIAL:
                    if token.type == "FORMAT_STRING":
                        token.value = self._format_string(token, 0)
                    elif not is_settled:
                        self.soft_words.settle(tokens)
                        is_settled = True
                state.feed_token(token)
                if not position % TOKENS_PER_CHECK:
                    if position:
                        self.budget.check()
                    else:
                        height = len(state.state_stack) - 1
            return
        except UnexpectedToken:
            error = diagnose(ErrorContext(self.report.source, tokens, position, _expected(self.parser), self.functions))
        except ModelError as refusal:  # a bad literal, or an error that the builder found
            error = refusal.at(place_of(token))
        self.report.add(error)
        height = height or len(state.value_stack) + 1
        del state.state_stack[height:], state.value_stack[height - 1 :]
        opener = "ELIF" if tokens[0].type == "ELIF" and "ELIF" in _choices(self.parser) else "IF"
        body = "" if _indents(following.marks) else "BROKEN"
        self._stand_in(f"{opener} BROKEN COLON {body} _NEWLINE", place_of(tokens[0]), tokens)

    def _stand_in(self, kinds: str, place: Node, replaced: list[Token]) -> None:
        """Feed made-up tokens that keep the blocks in order."""
        words = [Name(*bounds(token), token.value) for token in replaced if token.type in _NAMES]
        for kind in kinds.split():
            token = made_up(kind, place)
            token.value = Broken(place.start, place.end, words)
            self.state.feed_token(token)

    def _format_string(self, token: Token, depth: int) -> FormatString:
        if depth > _MAX_FORMAT_DEPTH:
            raise ModelError(f"f-strings are nested more than {_MAX_FORMAT_DEPTH} deep", node=place_of(token))
        return FormatStringReader(self.report.source.text, place_of(token), partial(self._field, depth)).read()

    def _field(self, depth: int, start: int, end: int) -> Expression:
        """The expression between two offsets, in a field of an f-string."""
        source, parser = self.report.source, self.lark.parse_interactive("", "field")
        inside = lex(self.lark, source.text[start:end], start)
        stream = chain([made_up("LBRACE", Node(start - 1, start))], inside, [made_up("RBRACE", Node(end, end + 1))])
        tokens: list[Token] = []
        try:
            for token in stream:
                self.budget.check()
                tokens.append(token)
                if len(tokens) > MAX_TOKENS:
                    raise too_long()
                if token.type == "FORMAT_STRING":
                    token.value = self._format_string(token, depth + 1)
                elif token.type in SOFT_WORDS:
                    token.type = "NAME"
                parser.feed_token(token)
        except UnexpectedToken:
            position = len(tokens) - 1
            tokens += islice(stream, 1)
            raise diagnose(ErrorContext(source, tokens, position, _expected(parser), self.functions)) from None
        expression: Expression = parser.feed_token(made_up("$END", Node(end, end)))
        return expression


def _choices(parser: InteractiveParser) -> Collection[str]:
    """The symbols that the table lists for the parser's state: all that may come next, and some that may not."""
    return cast("Collection[str]", parser.choices())  # type: ignore[no-untyped-call]


def _expected(parser: InteractiveParser) -> set[str]:
    """The terminals that may come next. Lark copies its stack to try each, so on a huge stack use the table."""
    if len(parser.parser_state.state_stack) > _MAX_TRIAL_DEPTH:
        return {symbol for symbol in _choices(parser) if symbol.isupper()}
    return set(parser.accepts())  # type: ignore[no-untyped-call]


def _indents(marks: list[Token]) -> bool:
    return bool(marks) and marks[0].type == "_INDENT"
