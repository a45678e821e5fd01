"""Finds the simplest next deduction.

The kinds of argument are tried from the easiest up, and a few of the first kind that has any are cut down and compared:

1. One rule gives a variable its value.
2. Several rules on one variable do so, or one rule does once its neighbors have ruled values out.
3. One rule narrows domains.
4. A value is supposed, and rounds of the rules refute it.
5. The engine finds a forced value, and a minimal set of rules and facts that force it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from cspl.classic.consistency.relation import Work
from cspl.classic.consistency.reviser import EFFORT
from cspl.classic.domains import Domains
from cspl.classic.narrowing import without
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Variable, conjuncts
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings, Statistics
from cspl.solving.explaining.stepwise.arguments import Argument, apply_together
from cspl.solving.explaining.stepwise.forced import Forced
from cspl.solving.explaining.stepwise.rules import Knowledge, Left, Rule, domain_from, is_single
from cspl.solving.explaining.stepwise.step import CONTRADICTION, FREE, NARROWING, SOLVED, VALUE, Facts, Step

MOST_COMPARED = 6  # arguments of one kind
MOST_RULES = 6  # of an argument in two rounds; for a longer one, narrowing first is easier to follow
MOST_NARROWINGS = 12  # of one variable, since `x < y` and `y < x` would take turns for as long as there are values
MOST_SUPPOSED = 400  # values that are tried for one step
ROUNDS = 2, 3, 4, 6, 10  # how far a supposed value is followed, further only if no value is refuted


class Stepper:
    """Starts from `domains`, or else from the declared ones, and takes what the model gives outright as known."""

    def __init__(
        self, network: Network, domains: Sequence[Domain] | None = None, settings: Settings | None = None
    ) -> None:
        self.network, self.settings = network, settings or Settings()
        self._known: Knowledge = {
            variable.index: domain.intervals
            for variable, domain in zip(network.variables, domains or (), strict=False)
            if domain.size < variable.domain.size
        }
        whole = Domains.of(variable.domain for variable in network.variables)
        work = Work(self.settings.budget, Statistics(), EFFORT)
        constraints = network.feasible().constraints
        self._rules = [Rule(each, whole, work) for each in constraints if not self._take_as_given(each)]
        self._rules_on: list[list[Rule]] = [[] for _ in network.variables]
        for rule in self._rules:
            for variable in rule.scope:
                self._rules_on[variable].append(rule)
        self.given = self._facts(self._known)
        self._domains = whole.updated({variable.index: domain for variable, domain in self.given.items()})
        self._narrowings: Counter[int] = Counter()
        self._forced = Forced(network, [rule.constraint for rule in self._rules], self.settings)

    def next(self) -> Step:
        """Make one deduction. Raises `Stopped` at the end of the budget."""
        self.settings.budget.check()
        if empty := {each: domain for each in self.network.variables if not (domain := self._domains.at(each.index))}:
            return Step(CONTRADICTION, self.network, self._domains, known=empty)
        if argument := self._by_one_rule() or self._by_several_rules() or self._narrowing():
            return self._step(argument)
        if all(domain.size == 1 for domain in self._domains):  # and no rule has failed on those values
            return Step(SOLVED, self.network, self._domains)
        facts = self._facts(self._known)
        choice = self._forced.survey(facts)
        if choice is not None:
            return Step(FREE if choice else SOLVED, self.network, self._domains, choice=choice)
        if argument := self._by_supposing():
            return self._step(argument)
        return self._conclude(*self._forced.simplest(facts))

    def _take_as_given(self, constraint: Constraint) -> bool:
        """A clue, such as `cell[0, 0] == 4`, needs no step."""
        clues: Knowledge = {}
        for part in conjuncts(constraint.expression):
            match part:
                case Operation(operator="==", operands=(Variable() as x, int(value)) | (int(value), Variable() as x)):
                    if value not in domain_from(clues.get(x.index) or self._left(x.index)):
                        return False
                    clues[x.index] = ((value, value),)
                case _:
                    return False
        self._known |= clues
        return True

    def _by_one_rule(self) -> Argument | None:
        found = []
        for rule in self._rules:
            if (narrowed := rule.apply(self._known)) is None:
                return Argument([[rule]], self._known, {}).simplified()
            if values := {variable: left for variable, left in narrowed.items() if is_single(left)}:
                found.append(Argument([[rule]], self._known, values))
        return _simplest(sorted(found, key=self._first_look))

    def _by_several_rules(self) -> Argument | None:
        known = self._known
        narrowing = [
            [rule for rule in rules if variable in (rule.apply(known) or ())]
            for variable, rules in enumerate(self._rules_on)
        ]
        after = apply_together(self._rules, known)
        if after is None:
            return Argument([self._rules], known, {}).simplified()
        direct = [
            Argument([narrowing[variable]], known, {variable: left})
            for variable, left in after.items()
            if narrowing[variable] and is_single(left)
        ]
        decided = {variable for argument in direct for variable in argument.goal}
        helped = []
        for rule in sorted(self._rules, key=self._undecided_in):
            narrowed = rule.apply(after)
            goals = [{}] if narrowed is None else [{x: left} for x, left in narrowed.items() if is_single(left)]
            # What follows from a value that is itself still to be deduced can wait for it.
            if len(rule.scope) > 2 or decided.isdisjoint(rule.scope):
                for goal in goals:
                    helpers = dict.fromkeys(each for x in rule.scope for each in narrowing[x] if each is not rule)
                    helped.append(Argument([list(helpers), [rule]], known, goal))
        short = (each for each in _simplified(helped) if len(each.rules) <= MOST_RULES)
        return min([*_simplified(direct), *short], key=lambda argument: argument.cost, default=None)

    def _narrowing(self) -> Argument | None:
        found = []
        for rule in self._rules:
            narrowed = rule.apply(self._known) or {}
            if goal := {x: left for x, left in narrowed.items() if self._narrowings[x] < MOST_NARROWINGS}:
                found.append(Argument([[rule]], self._known, goal))
        return _simplest(sorted(found, key=self._first_look))

    def _by_supposing(self) -> Argument | None:
        undecided = [each for each, domain in enumerate(self._domains) if 1 < domain.size <= MOST_SUPPOSED]
        pairs = (
            (variable, value)
            for variable in sorted(undecided, key=lambda variable: self._domains.at(variable).size)
            if self._narrowings[variable] < MOST_NARROWINGS
            for value in self._domains.at(variable)
        )
        doubted = list(islice((pair for pair in pairs if pair not in self._forced.possible), MOST_SUPPOSED))
        for rounds in ROUNDS:
            if argument := _simplest(filter(None, (self._refutation(*pair, rounds) for pair in doubted))):
                return argument
        return None

    def _refutation(self, variable: int, value: int, most_rounds: int) -> Argument | None:
        supposed: Knowledge = {variable: ((value, value),)}
        known, changed = self._known | supposed, [variable]
        rounds: list[list[Rule]] = []
        while changed and len(rounds) < most_rounds:
            woken = dict.fromkeys(rule for each in changed for rule in self._rules_on[each])
            rounds.append([rule for rule in woken if rule.apply(known) != {}])
            if (after := apply_together(rounds[-1], known)) is None:
                rest = without(domain_from(self._left(variable)), value).intervals
                return Argument(rounds, self._known, {variable: rest}, supposed)
            known, changed = after, [each for each, left in after.items() if left != known.get(each)]
        return None

    def _first_look(self, argument: Argument) -> float:
        """Roughly, the facts that an argument by one rule needs for each thing that it finds."""
        return sum(variable in self._known for variable in argument.rules[0].scope) / len(argument.goal)

    def _undecided_in(self, rule: Rule) -> int:
        return sum(not is_single(self._left(variable)) for variable in rule.scope)

    def _left(self, variable: int) -> Left:
        return self._known.get(variable, self.network.variables[variable].domain.intervals)

    def _facts(self, knowledge: Knowledge) -> Facts:
        """In the order of the variables, and each domain in the order in which it was written."""
        pairs = ((self.network.variables[index], domain_from(left)) for index, left in sorted(knowledge.items()))
        return {variable: variable.domain.intersection(domain) for variable, domain in pairs}

    def _step(self, argument: Argument) -> Step:
        # To rule one value out says what is left only together with what was left before.
        facts = argument.facts | {each: self._known[each] for each in argument.supposed if each in self._known}
        rules = [rule.constraint for rule in argument.rules]
        step = self._conclude(self._facts(argument.goal), rules, self._facts(facts))
        return replace(step, supposed=self._facts(argument.supposed), is_only_place=argument.finds_only_place)

    def _conclude(self, deduced: Facts, rules: Sequence[Constraint], known: Facts) -> Step:
        self._known = self._known | {variable.index: domain.intervals for variable, domain in deduced.items()}
        self._domains = self._domains.updated({variable.index: domain for variable, domain in deduced.items()})
        self._narrowings.update(variable.index for variable in deduced)
        kind = (
            CONTRADICTION if not deduced else VALUE if all(each.size == 1 for each in deduced.values()) else NARROWING
        )
        return Step(kind, self.network, self._domains, deduced, rules, known)


def _simplified(arguments: Iterable[Argument]) -> Iterator[Argument]:
    return (each.simplified() for each in islice(filter(Argument.holds, arguments), MOST_COMPARED))


def _simplest(arguments: Iterable[Argument]) -> Argument | None:
    return min(_simplified(arguments), key=lambda each: each.cost / max(1, len(each.goal)), default=None)
