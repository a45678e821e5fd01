"""Which variables of a problem are decisions, and how they are linked."""

from __future__ import annotations

from cspl.engine.core.views import variable_of
from cspl.engine.flatten.primitives import Cumulative, Disjunctive, Element, FlatModel, Maximum, Product
from cspl.engine.lns.tuning import MAX_CHOICE
from cspl.engine.problem import Problem
from cspl.network.expression import Variable, variables_of
from cspl.structure.facts import Facts


class FlatStructure:
    """Totals, loads and other variables that the rest define are no decisions: a move never holds them.

    `choices` are the decisions that say which or whether; the others say when or how much, and often follow too.
    """

    def __init__(self, problem: Problem, facts: Facts, flat: FlatModel) -> None:
        self.flat = flat
        self.resources: list[Disjunctive | Cumulative] = [*flat.of(Disjunctive), *flat.of(Cumulative)]
        self.starts = {variable_of(task.start[0]) for resource in self.resources for task in resource.tasks}
        own = [x for x in dict.fromkeys(flat.variables.values()) if flat.domains[x >> 1].size > 1]
        followers = _followers(facts, flat)
        searched = {variable_of(view) for phase in flat.phases for view, _ in phase.terms}
        self.decisions = [x for x in own if x not in followers and (x in searched or not searched)]
        if len(self.decisions) < 2:
            self.decisions = own
        self.choices = [x for x in self.decisions if self.is_choice(x)]
        decisions = set(self.decisions)
        self.decision_of = {variable: x for variable, x in flat.variables.items() if x in decisions}
        self.variable_of = {x: variable for variable, x in self.decision_of.items()}
        self.cost_terms = [(factor, term) for term, factor in facts.objective.terms.items()]
        totals = [each for each in variables_of([problem.cost or 0]) if each in facts.definitions]
        totalling = facts.definitions[totals[0]].sources if len(totals) == 1 else ()  # it would link all the terms
        self.scopes: dict[Variable, list[tuple[Variable, ...]]] = {}  # of the conditions and cost terms on each
        for expression in [*problem.conditions, *facts.objective.terms]:
            scope = tuple(each for each in variables_of([expression]) if problem.domains[each].size > 1)
            for variable in scope if len(scope) > 1 and expression not in totalling else ():
                self.scopes.setdefault(variable, []).append(scope)

    def is_choice(self, x: int) -> bool:
        return x not in self.starts and (x in self.flat.windows or self.flat.domains[x >> 1].size <= MAX_CHOICE)


def _followers(facts: Facts, flat: FlatModel) -> set[int]:
    results: list[Element | Maximum | Product] = [*flat.of(Element), *flat.of(Maximum), *flat.of(Product)]
    followers = {variable_of(each.result) for each in results} | {variable_of(flat.cost[0]), *flat.lookups, *flat.flags}
    # A variable that flattening has merged with a decision is that decision.
    own = {x for variable, x in flat.variables.items() if variable not in facts.definitions}
    return followers | set(flat.variables.values()) - own
