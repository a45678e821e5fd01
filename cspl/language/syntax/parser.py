"""Drives the grammar's LALR table over the tokens, and builds the syntax tree on the way, without recursion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cspl.budget import Budget
from cspl.language.diagnostics.errors import Report, too_long
from cspl.language.names import SOFT_KEYWORDS
from cspl.language.syntax.lexer import Lexer
from cspl.language.syntax.tree import Node
from cspl.language.table import Reduction, parse_table
from cspl.limits import MAX_TOKENS

_BATCH = 2048  # tokens between looks at the clock


def parse(report: Report, budget: Budget) -> Iterator[Node]:
    """The statements of the report's source, each as soon as it is whole, so that a long file is never held as a tree.

    A line that does not parse is reported, and a `broken` node stands in.
    """
    parser = Parser()
    lines = Lexer(report, budget).lines()
    line: list[Node] | None = next(lines)
    held = 0  # tokens since the last whole statement
    while line is not None:
        following = next(lines, None)
        refused = parser.feed(line) if len(line) <= _BATCH else _feed_in_batches(parser, line, budget)
        if refused:
            from cspl.language.syntax.recovery import recover

            recover(parser, report, line, refused, following)
        if statements := parser.take_statements():
            held = 0
            yield from statements
        held += len(line)
        if held > MAX_TOKENS:
            raise too_long().at(line[0])
        line = following


def _feed_in_batches(parser: Parser, line: list[Node], budget: Budget) -> Node | None:
    for start in range(0, len(line), _BATCH):
        budget.check()
        if refused := parser.feed(line[start : start + _BATCH]):
            return refused
    return None


class Parser:
    """Three stacks of equal height: the states, what was built in each, and where its text starts."""

    def __init__(self) -> None:
        table = parse_table()
        self.actions = table.actions
        self.rules = table.rules
        self.states = [table.start]
        self.parts: list[Node | list[Node]] = [[]]
        self.starts = [-1]
        self.end = 0  # of the last token taken
        self._shortcuts: dict[tuple[int, int, str], int] = {}

    def feed(self, tokens: list[Node]) -> Node | None:
        """Take the tokens in order. Returns the first that cannot come next, if any."""
        actions, rules, shortcuts = self.actions, self.rules, self._shortcuts
        states, parts, starts = self.states, self.parts, self.starts
        for token in tokens:
            kind = token.kind
            while True:
                action = actions[states[-1]].get(kind)
                if action is None:
                    if kind != "NAME" or token.text not in SOFT_KEYWORDS:
                        return token
                    kind = token.text
                elif action >= 0:
                    states.append(action)
                    parts.append(token)
                    starts.append(token.start)
                    self.end = token.end
                    break
                elif (rule := rules[~action])[2] is None:
                    key = (states[-2], states[-1], kind)
                    states[-1] = shortcuts.get(key) or self._climb(key)
                elif rule[0] == "<start>":
                    return None
                else:
                    self._reduce(rule)
        return None

    def take_statements(self) -> Sequence[Node]:
        """Hand over the outermost statements that are whole. They gather in a list at the bottom of the stack."""
        if len(self.parts) < 2 or isinstance(statements := self.parts[1], Node):
            return ()
        self.parts[1] = []
        return statements

    @property
    def expected(self) -> set[str]:
        """The kinds of token that may come next, and the phrases that may start here."""
        return set(self.actions[self.states[-1]])

    def forget(self, offset: int) -> None:
        """Drop whatever starts at or after an offset, but the opening of a block."""
        while self.starts[-1] >= offset and getattr(self.parts[-1], "kind", None) not in ("INDENT", "DEDENT"):
            del self.states[-1], self.parts[-1], self.starts[-1]

    def _climb(self, key: tuple[int, int, str]) -> int:
        """Pass at once through the rules that only rename: a lone name climbs a dozen levels of precedence."""
        below, state, kind = key
        while (action := self.actions[state].get(kind, 0)) < 0 and self.rules[~action][2] is None:
            state = self.actions[below][self.rules[~action][0]]
        self._shortcuts[key] = state
        return state

    def _reduce(self, rule: Reduction) -> None:
        symbol, length, kept, kind, optional = rule
        states, parts, starts = self.states, self.parts, self.starts
        base = len(states) - length
        children: list[Node] = []
        for place in kept or ():
            part = parts[base + place]
            if isinstance(part, Node):
                children.append(part)
            elif children:
                children += part
            else:
                children = part  # a repetition grows in place, in linear time
        start = starts[base] if length else self.end
        built: Node | list[Node] = children
        if kind is not None:
            built = children[0] if optional and len(children) == 1 else Node(kind, start, self.end, "", children)
        del states[base:], parts[base:], starts[base:]
        states.append(self.actions[states[-1]][symbol])
        parts.append(built)
        starts.append(start)
