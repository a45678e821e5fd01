"""Lets the parser go on after a line that it refused, so that one run reports every independent error."""

from __future__ import annotations

from cspl.language.diagnostics.errors import Fault, Report
from cspl.language.diagnostics.syntax_errors import diagnose
from cspl.language.syntax.parser import Parser
from cspl.language.syntax.tree import Node

_LAYOUT = ("INDENT", "DEDENT", "END")


def recover(parser: Parser, report: Report, line: list[Node], refused: Node, following: list[Node] | None) -> None:
    """Report what is wrong with a line, and give the parser something in its place that keeps the blocks in order."""
    words = [token for token in line if token.kind not in _LAYOUT]
    token: Node | None = refused
    while token is not None:
        if "INDENT" in parser.expected:
            header, colon = parser.parts[-3:-1]
            assert isinstance(header, Node) and isinstance(colon, Node)
            hint = "indent the lines that belong to it, or write one statement after the colon"
            report.add(Fault("an indented block must follow this colon", hint, node=colon))
            _stand_in(parser, "INDENT broken NEWLINE DEDENT", colon, [header])
        elif token.kind == "INDENT":
            hint = "only the lines under a `for` or an `if` are indented; to continue a line, put it in brackets"
            report.add(Fault("this line is indented, but no block starts here", hint, node=words[0]))
            _stand_in(parser, "if broken : NEWLINE", Node("", token.start - 1, token.start - 1), [])
        else:
            report.add(diagnose(report.source, words, words.index(token), parser.expected))
            if token is not words[0]:
                parser.forget(words[0].start)
            opener = "elif" if words[0].kind == "elif" and "elif" in parser.expected else "if"
            if following is not None and following[0].kind == "INDENT":
                _stand_in(parser, f"{opener} broken : NEWLINE", words[0], words)
            else:
                _stand_in(parser, f"{opener} broken : broken NEWLINE", words[0], words)
            return
        token = parser.feed(line[line.index(token) :])


def _stand_in(parser: Parser, kinds: str, place: Node, words: list[Node]) -> None:
    """Feed made-up tokens. A `broken` one passes for a number, and keeps the words that it replaces."""
    for kind in kinds.split():
        token = Node("INTEGER" if kind == "broken" else kind, place.start, place.end)
        refused = parser.feed([token])
        assert refused is None
        if kind == "broken":
            token.kind, token.children = kind, words
