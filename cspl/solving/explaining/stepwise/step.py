"""One step of an explanation, and its words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cspl.classic.readable import domain_text, value_text
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.network import Constraint, Network, Value
from cspl.network.render import constraint_text, render
from cspl.solving.output.citation import constraint_line
from cspl.solving.output.fields import constraint_fields
from cspl.solving.solution import interval_fields

VALUE, NARROWING, CONTRADICTION, FREE, SOLVED = "value", "narrowing", "contradiction", "free", "solved"
MOST_LISTED = 1000  # values of a domain; a wider one is given as intervals in JSON
LONGEST_FILLED = 200  # characters of a rule with its values filled in

Facts = Mapping[Variable, Domain]


@dataclass(frozen=True, repr=False)
class Step:
    """The `rules` and what is `known` force what is `deduced`. `str` gives it in words.

    | `kind`        | Says |
    |---------------|------|
    | value         | Each variable of `deduced` has its one value |
    | narrowing     | Each has fewer values than before |
    | contradiction | The rules cannot hold with what is known |
    | free          | No value is forced. `choice` has a variable, and two values that both lead to a solution |
    | solved        | Every variable has its value |
    """

    kind: str
    network: Network
    domains: Sequence[Domain]  # all that is known after the step, by variable index
    deduced: Facts = field(default_factory=dict)
    rules: Sequence[Constraint] = ()
    known: Facts = field(default_factory=dict)
    supposed: Facts = field(default_factory=dict)  # a value that was tried, and led to a contradiction
    choice: Facts = field(default_factory=dict)
    is_only_place: bool = False  # the last of several rules is an `alldiff` that must use the value

    @property
    def is_last(self) -> bool:
        return self.kind in (CONTRADICTION, FREE, SOLVED)

    @property
    def values(self) -> dict[str, Value]:
        """The values that the step gives, as in a solution."""
        return shown_values(self.network, self.deduced)

    @property
    def headline(self) -> str:
        if self.kind == FREE:
            [(variable, values)] = self.choice.items()
            both = " or ".join(value_text(self.network, variable, value) for value in values)
            return f"no more values are forced: {variable.name} may be {both}"
        if self.kind == CONTRADICTION:
            return "contradiction"
        return "every variable has its value" if self.kind == SOLVED else facts_text(self.network, self.deduced)

    @property
    def reasons(self) -> list[str]:
        """The lines below the headline."""
        lines = []
        for rule in self.rules:
            lines.append(f"by {constraint_line(rule, self.network)}")
            if filled := self._filled(rule):
                lines.append(f"  that is, {filled}")
        if self.known:
            lines.append(f"since {facts_text(self.network, self.known)}")
        if self.supposed:
            broken = "it cannot hold" if len(self.rules) == 1 else "they cannot all hold"
            lines.append(f"and if {facts_text(self.network, self.supposed)}, {broken}")
        if self.is_only_place:
            [(variable, value)] = self.deduced.items()
            lines.append(
                f"so {value_text(self.network, variable, value.low)} has no other place in the last of these rules"
            )
        return lines

    def __str__(self) -> str:
        return "\n  ".join([self.headline, *self.reasons])

    def __repr__(self) -> str:
        return f"<Step {self.headline}>"

    def fields(self) -> dict[str, object]:
        """As JSON has it."""
        network = self.network
        return {
            "kind": self.kind,
            "values": self.values,
            "deduced": facts_fields(network, self.deduced),
            "rules": [constraint_fields(rule, network) | {"filled": self._filled(rule)} for rule in self.rules],
            "known": facts_fields(network, self.known),
            **({"supposed": shown_values(network, self.supposed)} if self.supposed else {}),
            "text": str(self),
        }

    def _filled(self, rule: Constraint) -> str | None:
        """The rule with its loops spelled out and the known values in place, unless that is long or nothing new."""
        if isinstance(rule.expression, int) or rule.expression.size > LONGEST_FILLED:
            return None
        # A number in the place of a variable would be folded away, so a variable that is named like it stands in.
        stand_ins: dict[Variable, Expression] = {}
        for each in rule.scope:
            if each in self.known and self.known[each].size == 1:
                text = value_text(self.network, each, self.known[each].low)
                name = f"({text})" if text.startswith("-") else text
                stand_ins[each] = Variable(name, each.index, each.domain, each.kind, each.scale)
        if not stand_ins and not rule.bindings:
            return None
        text = render(build.substitute(rule.expression, stand_ins), self.network, "boolean")
        is_internal = "automaton(" in text  # a pattern's states and moves tell a person nothing
        return (
            None if is_internal or len(text) > LONGEST_FILLED or text == constraint_text(rule, self.network) else text
        )


def shown_values(network: Network, facts: Facts) -> dict[str, Value]:
    return {each.name: network.shown(each, domain.low) for each, domain in facts.items() if domain.size == 1}


def facts_text(network: Network, facts: Facts) -> str:
    return ", ".join(domain_text(network, variable, domain, most=30) for variable, domain in facts.items())


def facts_fields(network: Network, facts: Facts) -> dict[str, object]:
    def values(variable: Variable, domain: Domain) -> object:
        if domain.size <= MOST_LISTED:
            return [network.shown(variable, value) for value in domain]
        return interval_fields(variable, domain)

    return {variable.name: values(variable, domain) for variable, domain in facts.items()}
