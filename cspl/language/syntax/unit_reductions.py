"""Takes the unit reductions out of Lark's LALR table, as Pager's method does.

With a rule for each level of precedence, the `a` of `a != b` is reduced a dozen times, from a primary to a factor to a
product and so on, and none of these steps builds anything. Here one state does what the end of each such chain would.
Lark's parser runs the table as before. States are made when first reached, so a short model pays for few.
"""

from __future__ import annotations

from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.parsers.lalr_analysis import Shift

Row = dict[str, tuple[Any, Any]]  # for each symbol: a shift and its state, or a reduction and its rule


def skip_unit_reductions(parser: Lark) -> None:
    configuration = parser.parse_interactive("", "start").parser_state.parse_conf
    configuration.parse_table.states = _States(configuration.states, configuration.callbacks)


class _Reduction:
    """Stands for a rule. The parser hashes and compares it at each step, which Lark's own class does in Python."""

    __slots__ = ("expansion", "origin")

    def __init__(self, rule: Rule) -> None:
        self.expansion, self.origin = rule.expansion, rule.origin


class _States(dict[int, Row]):
    """Below `count`, a number is a state of Lark's. From there on it stands for a pair: one state on top of another."""

    def __init__(self, rows: dict[int, Row], callbacks: dict[Any, Any]) -> None:
        self._rows, self._count = rows, max(rows) + 1
        self._reductions = {rule: _Reduction(rule) for rule in callbacks if isinstance(rule, Rule)}
        self._units = {rule for rule in self._reductions if _is_unit(rule)}
        self._starts_chain: dict[int, bool] = {}
        callbacks.update({reduction: callbacks[rule] for rule, reduction in self._reductions.items()})

    def __missing__(self, number: int) -> Row:
        below, state = divmod(number, self._count)
        owners = self._chain_ends(below - 1, state) if below else None
        owners = owners or dict.fromkeys(self._rows[state], state)
        row = self[number] = {symbol: self._entry(owner, symbol) for symbol, owner in owners.items()}
        return row

    def _chain_ends(self, below: int, first: int) -> dict[str, int] | None:
        """For each symbol, the state that acts on it. None if two of them would go on differently after a rule."""
        owners: dict[str, int] = {}
        for terminal in filter(str.isupper, self._rows[first]):
            state = first
            while (entry := self._rows[state].get(terminal)) and entry[0] is not Shift and entry[1] in self._units:
                state = self._rows[below][entry[1].origin.name][1]
            if entry:
                owners[terminal] = state
        for state in set(owners.values()):
            for name in self._rows[state]:
                if not name.isupper() and owners.setdefault(name, state) != state:
                    return None
        return owners

    def _entry(self, state: int, symbol: str) -> tuple[Any, Any]:
        action, target = self._rows[state][symbol]
        if action is not Shift:
            return action, self._reductions[target]
        if target not in self._starts_chain:
            rules = (rule for kind, rule in self._rows[target].values() if kind is not Shift)
            self._starts_chain[target] = not self._units.isdisjoint(rules)
        return action, (state + 1) * self._count + target if self._starts_chain[target] else target


def _is_unit(rule: Rule) -> bool:
    """Whether it hands its one child on as it is."""
    return rule.options.expand1 and not rule.alias and len(rule.expansion) == 1 and rule.expansion[0].name[0] != "_"
