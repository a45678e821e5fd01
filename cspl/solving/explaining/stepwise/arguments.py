"""An argument for a deduction, and how to cut it down to the rules and the facts that it needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from cspl.solving.explaining.stepwise.rules import Knowledge, Rule, common

Item = TypeVar("Item")

FACTS_PER_RULE = 3  # to follow one more rule is as hard as to look up so many more known values


def apply_together(rules: Iterable[Rule], known: Knowledge) -> Knowledge | None:
    """What is known after each rule has looked at `known`, and at nothing that the others find. None if they fail."""
    after = dict(known)
    for rule in rules:
        if (narrowed := rule.apply(known)) is None:
            return None
        for variable, left in narrowed.items():
            after[variable] = common(after[variable], left) if variable in after else left
            if not after[variable]:
                return None
    return after


@dataclass(frozen=True)
class Argument:
    """From the `facts`, the `rounds` of rules lead to the `goal`, or without one to a contradiction.

    If something is `supposed` too, they lead to a contradiction, and the goal is what remains without it.
    """

    rounds: Sequence[Sequence[Rule]]
    facts: Knowledge
    goal: Knowledge
    supposed: Knowledge = field(default_factory=dict)

    @property
    def rules(self) -> list[Rule]:
        return list(dict.fromkeys(rule for rules in self.rounds for rule in rules))

    @property
    def cost(self) -> int:
        return FACTS_PER_RULE * len(self.rules) + len(self.facts)

    @property
    def finds_only_place(self) -> bool:
        """Whether other rules leave a value just one place in an `alldiff`, as Sudoku players look for."""
        if self.supposed or len(self.goal) != 1 or len(self.rounds) != 2 or not all(self.rounds):
            return False
        [left] = self.goal.values()
        return self.rounds[1][0].has_one_place(left, apply_together(self.rounds[0], self.facts) or {})

    def holds(self) -> bool:
        known: Knowledge | None = self.facts | self.supposed
        for rules in self.rounds:
            known = None if known is None else apply_together(rules, known)
        if known is None or self.supposed or not self.goal:
            return known is None
        return all(known.get(variable) == left for variable, left in self.goal.items())

    def simplified(self) -> Argument:
        """Rules go first, since each is worth several facts."""
        argument = self._with_rules(self.rules)
        argument = argument._with_rules(_fewest(argument.rules, lambda rules: argument._with_rules(rules).holds()))
        facts = argument.facts

        def with_facts(variables: Sequence[int]) -> Argument:
            return replace(argument, facts={variable: facts[variable] for variable in variables})

        return with_facts(_fewest(list(facts), lambda variables: with_facts(variables).holds()))

    def _with_rules(self, rules: Sequence[Rule]) -> Argument:
        """Only the facts that these rules can see are kept, and those of the last rule are the last to be tried."""
        kept = set(rules)
        seen = dict.fromkeys(variable for rule in reversed(rules) for variable in rule.scope)
        facts = {variable: self.facts[variable] for variable in reversed(seen) if variable in self.facts}
        return replace(self, rounds=[[rule for rule in each if rule in kept] for each in self.rounds], facts=facts)


def _fewest(items: list[Item], enough: Callable[[list[Item]], bool]) -> list[Item]:
    """Drop items while the others are enough, in blocks that are halved down to single ones."""
    width = max(1, len(items) // 4)
    while width:
        start = 0
        while start < len(items):
            rest = items[:start] + items[start + width :]
            if enough(rest):
                items = rest
            else:
                start += width
        width //= 2
    return items
