"""Interchangeable values, such as the colors of a map: of solutions that differ only by them, one will do."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from cspl.budget import Budget
from cspl.engine.presolve.groups import Groups
from cspl.engine.problem import Problem
from cspl.engine.symmetry.permutations import EQUALITIES, Symmetry
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Member, Operation, Variable
from cspl.structure.cliques import DifferenceGraph

MAX_ORDERED = 20  # variables after the clique, and values, whose first uses are put in order
MAX_SEARCHED = 50_000  # nodes; a larger problem must compare two variables near the top of some expression
MAX_COMPARED = 100_000  # values times sets


class Uses:
    """Groups of variables that are only compared with each other, and the sets of values that tell theirs apart."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.groups = Groups()
        self.numeric: set[Variable] = set()  # those whose value matters in some other way
        self.sets: list[tuple[Variable, Domain | int]] = []
        self.alldiffs: list[list[Variable]] = []
        self.visited: set[Operation] = set()  # inner ones, which many conditions may share
        for condition in problem.conditions:
            budget.check()
            self._visit(condition)
            if isinstance(condition, Operation) and condition.operator == "alldiff":
                self.alldiffs.append([each for each in dict.fromkeys(condition.operands) if isinstance(each, Variable)])
        self._visit(problem.cost or 0)

    def _visit(self, expression: Expression) -> None:
        if isinstance(expression, Variable):
            self.numeric.add(expression)
        elif isinstance(expression, Operation):
            operands = expression.operands
            variables = [operand for operand in operands if isinstance(operand, Variable)]
            if isinstance(expression, Member) and variables:
                self.sets.append((variables[0], expression.values))
            elif expression.operator in EQUALITIES and expression.depth == 1:
                self.groups.join(variables)
                if len(variables) < len(operands):
                    self.sets += [(variables[0], operand) for operand in operands if isinstance(operand, int)]
            else:
                self.numeric.update(variables)
                for operand in operands if expression.depth > 1 else ():
                    if isinstance(operand, Operation) and operand not in self.visited:
                        self.visited.add(operand)
                        self._visit(operand)


def treats_values_alike(problem: Problem, budget: Budget) -> bool:
    uses = Uses(problem, budget)
    return not uses.numeric and not uses.sets


def break_ties(problem: Problem, graph: DifferenceGraph, budget: Budget) -> list[Symmetry]:
    """Add tie breakers by which interchangeable values are first used in rising order, and give the swaps of those."""
    if problem.size > MAX_SEARCHED and not any(map(_compares_variables, _near_top(problem))):
        return []
    uses, swaps = Uses(problem, budget), []
    leader = uses.groups.leader
    spoiled = set(map(leader, uses.numeric))
    groups = {each: group for each, group in uses.groups.members.items() if each is group[0] and each not in spoiled}
    sets = {each: {problem.domains[variable] for variable in group} for each, group in groups.items() if len(group) > 2}
    for variable, values in set(uses.sets) if sets else ():
        if leader(variable) in sets:
            sets[leader(variable)].add(Domain.between(values, values) if isinstance(values, int) else values)
    cliques: dict[Variable, list[Variable]] = {}
    for clique in sorted(filter(None, [graph.largest, *uses.alldiffs]), key=len):
        if all(leader(variable) is leader(clique[0]) for variable in clique):
            cliques[leader(clique[0])] = clique
    for each, distinctions in sets.items():
        budget.check()
        for alike in _classes({problem.domains[variable] for variable in groups[each]}, distinctions):
            _order_first_uses(problem, graph, groups[each], cliques.get(each, []), alike)
            renamed = set(groups[each])
            swaps += [Symmetry({}, renamed, {one: other, other: one}) for one, other in pairwise(alike)]
    return swaps


def _near_top(problem: Problem) -> Iterator[Expression]:
    for expression in (*problem.conditions, problem.cost or 0):
        yield expression
        yield from expression.operands if isinstance(expression, Operation) else ()


def _compares_variables(term: Expression) -> bool:
    if not isinstance(term, Operation) or term.operator not in EQUALITIES:
        return False
    return sum(isinstance(operand, Variable) for operand in term.operands) > 1


def _classes(domains: set[Domain], distinctions: set[Domain]) -> list[list[int]]:
    """Sets of two or more values that no domain or condition tells apart."""
    everything = Domain(sorted(interval for domain in domains for interval in domain.intervals))
    if everything.size * len(distinctions) > MAX_COMPARED:
        return []
    classes: dict[tuple[bool, ...], list[int]] = {}
    for value in everything:
        classes.setdefault(tuple([value in each for each in distinctions]), []).append(value)
    return [values for values in classes.values() if len(values) > 1]


def _order_first_uses(
    problem: Problem, graph: DifferenceGraph, group: list[Variable], clique: list[Variable], values: list[int]
) -> None:
    own = Domain.of(values)
    settled = [variable for variable in clique if problem.domains[variable] == own][: len(values)]
    problem.tie_breakers += [build.apply("==", *pair) for pair in zip(settled, values, strict=False)]
    values = values[len(settled) :][:MAX_ORDERED]
    if len(values) < 2:
        return
    members = set(group).difference(settled)
    candidates = dict.fromkeys([*clique, *graph.around(clique, MAX_ORDERED), *group])
    order = [each for each in candidates if each in members and values[0] in problem.domains[each]][:MAX_ORDERED]
    for earlier, later in pairwise(values):
        used = [build.apply("==", variable, earlier) for variable in order]
        for place, variable in enumerate(order):
            problem.tie_breakers.append(build.apply("or", build.apply("!=", variable, later), *used[:place]))
