"""Has Lark compile the grammar, and keeps the result as plain data that loads without Lark.

`setup.py` runs this file before cspl is installed, so it imports nothing of cspl.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.lexer import Lexer, PatternStr, TerminalDef, Token
from lark.parsers.lalr_analysis import Shift


class GivenTokens(Lexer):
    """Lets Lark parse tokens that are already made."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        yield from tokens


def lark_parser(grammar: str) -> Lark:
    """Lark's own parser. A conflict in the grammar is an error."""
    return Lark(grammar, parser="lalr", lexer=GivenTokens, strict=True, maybe_placeholders=False)


def compile_grammar(grammar: str) -> dict[str, object]:
    """The fields of a `ParseTable`."""
    parser = lark_parser(grammar)
    table = parser.parse_interactive("").parser_state.parse_conf.parse_table
    kinds = token_kinds(parser)
    numbers = {rule: number for number, rule in enumerate(parser.rules)}
    actions = [
        {
            kinds.get(symbol) or _phrase(symbol): argument if action is Shift else ~numbers[argument]
            for symbol, (action, argument) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    spellings = {text: kinds[terminal.name] for terminal in parser.terminals for text in _spellings(terminal)}
    return {
        "actions": actions,
        "rules": [_reduction(rule) for rule in parser.rules],
        "start": table.start_states["start"],
        "spellings": spellings,
        "pattern": _token_pattern(parser, list(spellings)),
    }


def token_kinds(parser: Lark) -> dict[str, str]:
    """Our name for each of Lark's terminals: its plainest spelling, where it has a fixed one."""
    kinds = {"_NEWLINE": "NEWLINE", "_INDENT": "INDENT", "_DEDENT": "DEDENT", "$END": "END"}
    for terminal in parser.terminals:
        kinds[str(terminal.name)] = min(
            _spellings(terminal),
            key=lambda text: (not text.isascii(), not text.islower(), len(text)),
            default=str(terminal.name),
        )
    return kinds


def _phrase(rule_name: str) -> str:
    """A rule's symbol in the table, where the rule `var` must differ from the keyword `var`."""
    return f"<{rule_name}>"


def _spellings(terminal: TerminalDef) -> list[str]:
    """The texts of a terminal that is a choice among fixed ones; none for a pattern."""
    if isinstance(terminal.pattern, PatternStr):
        return [terminal.pattern.value]
    if terminal.priority or terminal.name == "SKIPPED":
        return []
    # Lark has joined them as (?:a|b), each escaped.
    choices = re.findall(r"(?:\\.|[^|\\])+", terminal.pattern.value.removeprefix("(?:").removesuffix(")"))
    return [re.sub(r"\\(.)", r"\1", choice) for choice in choices]


def _token_pattern(parser: Lark, spellings: list[str]) -> str:
    """One pattern for every token. Words match as names, and signs of one character as any character."""
    ranked = sorted((terminal for terminal in parser.terminals if terminal.priority), key=lambda t: -t.priority)
    signs = sorted((text for text in spellings if len(text) > 1 and not text.isalpha()), key=lambda s: (-len(s), s))
    groups = [f"(?P<{terminal.name}>{terminal.pattern.value})" for terminal in ranked]
    groups += ["(?P<NEWLINE>\n|\\Z)", f"(?P<SIGN>{'|'.join(map(re.escape, signs))}|.)"]
    return f"(?:{parser.get_terminal('SKIPPED').pattern.value})*+(?:{'|'.join(groups)})"


def _reduction(rule: Rule) -> tuple[str, int, tuple[int, ...] | None, str | None, bool]:
    """See `table.Reduction`."""
    symbol = str(rule.origin.name)
    kept = tuple(place for place, part in enumerate(rule.expansion) if not getattr(part, "filter_out", False))
    optional = bool(rule.options.expand1 and not rule.alias)
    if optional and len(kept) == len(rule.expansion) == 1 and not rule.expansion[0].name.startswith("_"):
        return _phrase(symbol), 1, None, None, True
    kind = None if symbol.startswith("_") else str(rule.alias or symbol)
    return _phrase(symbol), len(rule.expansion), kept, kind, optional
