"""Decides from the facts which variables are moved, which follow, and which clauses are left to satisfy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from cspl.budget import Budget
from cspl.engine.local.evaluation.translation import MOST_PAIRS, MOST_STOPS
from cspl.engine.local.reading import families, followers
from cspl.engine.local.reading.directions import UP, BoundingRule, Directions
from cspl.engine.local.reading.tasks import Tasks
from cspl.engine.problem import Problem
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import Element, Expression, Global, Variable, are_total, bounds
from cspl.structure.facts import Facts
from cspl.structure.normal.form import NormalForm
from cspl.structure.reader import Clause, Reader, asserted_global, clauses_of
from cspl.structure.tasks import Schedule

SHORTEST_TOUR = 4
LONGEST_STRIP = 80


@dataclass(slots=True)
class SuccessorArray:
    successors: list[Variable]
    indexes: list[int]
    optional: bool  # a subcircuit


class Structure:
    """`clauses` must hold, besides the circuits, the definitions in `reader` and what the `tasks` keep. `rises` has the
    followers, each with whether its `rules` bound it from below."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.reader = Reader(dict(problem.domains), budget)
        self.cost: Expression = problem.cost or 0
        self.facts = facts = self._facts(problem, budget)
        self.choices = facts.choices
        self.reader.domains.update({variable: variable.domain for variable in self.choices})
        self.reader.define(facts.reader.definitions)
        self.chooser = {part: variable for variable, choice in self.choices.items() for part in choice.parts}
        self.clauses = list(facts.clauses)
        self.circuits = self._take_circuits()
        self.toured = {each: circuit for circuit in self.circuits for each in circuit.successors}
        ordering = [each for each in facts.permutations if len(set(each.values)) == len(each.values)]
        self.indexes = {*self.toured, *(variable for each in ordering for variable in each.variables)}
        self.indexes -= self.reader.definitions.keys()
        self._follow()
        self.permutations = self._take_permutations()
        apart = {*facts.edges.values(), *(source for each in facts.alldiffs for source in each.sources)}
        self.only_differs = bool(apart) and not self.permutations and apart.issuperset(facts.clauses.values())
        # Each variable that decides what room a task needs, such as its machine, with the task that it most concerns.
        self.options = {
            variable: max(concerned, key=users.__getitem__)
            for variable, users in self.tasks.inputs.items()
            if variable not in self.indexes and (concerned := [task for task in users if task])
        }

    def new_variable(self, domain: Domain) -> Variable:
        """Its index is negative, which tells it from those of the problem."""
        variable = Variable("", -1 - len(self.reader.domains), domain, hidden=True)
        self.reader.domains[variable] = domain
        return variable

    def support(self, terms: Iterable[Expression]) -> list[Variable]:
        """The variables on which they depend, with each choice in the place of its parts."""
        return list(dict.fromkeys(self.chooser.get(each, each) for each in self.reader.support(terms)))

    def _facts(self, problem: Problem, budget: Budget) -> Facts:
        """Those of the problem, with the globals that have no node taken apart, so that each part gets a weight."""
        calls = [each for each in problem.conditions if isinstance(each, Global) and are_total(each.operands)]
        tours = [call.arguments[0] for call in calls if call.operator in ("circuit", "subcircuit")]
        opened: dict[Expression, list[Expression]] = {
            call: list(self._inverse(call, tours)) for call in calls if call.operator == "inverse"
        }
        for call in calls:
            budget.check()
            if call.operator == "automaton" or (call.operator == "no_overlap_2d" and _is_strip(call)):
                opened[call] = self._parts(call)
        if not opened:
            return problem.facts(budget)
        conditions = [part for each in problem.conditions for part in opened.get(each, [each])]
        return Facts(NormalForm(self.reader.domains, conditions, problem.cost, budget))

    def _parts(self, call: Global) -> list[Expression]:
        if call.operator != "automaton" and max(call.lengths) ** 2 > 2 * MOST_PAIRS:
            return [call]
        parts = decompose(call, self.new_variable, asserted=True)
        return parts.definitions + parts.conditions

    def _inverse(self, call: Global, tours: Sequence[Sequence[Expression]]) -> Iterator[Expression]:
        """As `g[f[i]] == i`, by which g follows f. So f is the one that is in the first tour."""
        f, f_indexes, g, g_indexes = call.arguments
        if next((tour == g for tour in tours if tour in (f, g)), False):
            f, f_indexes, g, g_indexes = g, g_indexes, f, f_indexes
        keys = tuple([index for index in g_indexes if isinstance(index, int)])
        if len(f) != len(g) or any(isinstance(item, int) and item not in keys for item in f):
            yield 0
            return
        yield build.global_constraint("alldiff", f)
        for item, index in zip(f, f_indexes, strict=True):
            yield build.apply("==", build.element(item, keys, g), index)

    def _take_circuits(self) -> list[SuccessorArray]:
        """The moves on a tour keep it whole. One that shares variables with another, or is its inverse, is left."""
        circuits, rest = [], []
        taken: set[Expression] = set()
        for clause in self.clauses:
            call = asserted_global(clause, "circuit", "subcircuit")
            if call is None or not self._is_tour(call) or not taken.isdisjoint(call.arguments[0]):
                rest.append(clause)
                continue
            successors = [
                each if isinstance(each, Variable) else self.new_variable(Domain.of([each]))
                for each in call.arguments[0]
                if isinstance(each, Variable | int)
            ]
            indexes = [index for index in call.arguments[1] if isinstance(index, int)]
            circuits.append(SuccessorArray(successors, indexes, call.operator == "subcircuit"))
            taken.update(successors, self._inverse_of(set(successors)))
        self.clauses = rest
        return circuits

    def _is_tour(self, call: Global) -> bool:
        successors = [each for each in call.arguments[0] if not isinstance(each, int)]
        indexes = [index for index in call.arguments[1] if isinstance(index, int)]
        plain = all(isinstance(each, Variable) for each in successors) and len(set(successors)) == len(successors)
        return plain and SHORTEST_TOUR <= len(indexes) <= MOST_STOPS and max(indexes) - min(indexes) < 2 * MOST_STOPS

    def _inverse_of(self, successors: set[Variable]) -> Iterator[Variable]:
        for row, _ in self.facts.reader.rows(self.facts.clauses):
            for term in row.terms if row.equation and len(row.terms) == 1 else ():
                if isinstance(term, Element) and term.operands[0] in successors:
                    yield from self.reader.free_items(term)

    def _follow(self) -> None:
        facts = self.facts
        self.tasks = Tasks(facts.schedule, self.support)
        clauses = self.clauses
        chained = self._take_chains([clause for clause in clauses if clause not in self.tasks.kept])
        placed = (*self.tasks.number, *self.tasks.inputs)
        if any(each in chained or each in self.toured or each in self.chooser for each in placed):
            self.tasks = Tasks(Schedule(), self.support)  # times along a route cannot be placed as tasks too
            chained = self._take_chains(clauses)
        self.clauses = [each for clause in self.clauses for each in self._without_resource(clause)]
        decided = {*self.indexes, *self.tasks.inputs, *self.chooser}
        decided.update(*[each.variables for each in facts.permutations], *[each.items for each in facts.assignments])
        directions = Directions(self.clauses, self.cost, facts.reader, decided)
        self.may_wait = any(map(directions.may_gain_by_rising, self.tasks.number))
        reserved = {*chained, *decided, *self.tasks.number}
        self.rises, rules = directions.followers(reserved)
        # A switch follows its rules, and a new variable that can keep it on without them.
        self.floors = {switch: self.new_variable(BOOLEAN) for switch in directions.switches(reserved)}
        self.rises |= dict.fromkeys([*self.floors, *chained], True)
        rules = list(dict.fromkeys([*rules, *(rule for each in self.floors for rule in directions.bounds[each][UP])]))
        self.guards |= {rule: self._guards(rule) for rule in rules}
        self.rules += rules

    def _take_chains(self, clauses: list[Clause]) -> dict[Variable, None]:
        self.clauses = families.rolled_up(clauses, self.indexes) if self.indexes else clauses
        chained, self.rules = followers.chains(self.clauses, self.reader, self.indexes) if self.indexes else ({}, [])
        if self.rules and self.circuits:
            self._excuse_loops()
        self.guards = {rule: self._guards(rule) for rule in self.rules}
        return chained

    def _without_resource(self, clause: Clause) -> list[Clause]:
        call = asserted_global(clause, "no_overlap", "cumulative")
        if call is None or not are_total(call.operands):
            return [clause]
        return [each for part in self._parts(call) for each in clauses_of(((part, True),), self.reader.definitions)]

    def _guards(self, rule: BoundingRule) -> Clause:
        clause = self.clauses[rule.clause]
        return clause[: rule.place] + clause[rule.place + 1 :]

    def _excuse_loops(self) -> None:
        """A move may take a stop off a circuit for a while, as its own successor. No rule applies to it then."""
        for number, clause in enumerate(self.clauses):
            forms = [form for literal in clause if (form := self.reader.form(literal))]
            links = [term for form in forms for term in form.terms if isinstance(term, Element)]
            successors = [link.operands[0] for link in links if self.reader.free_items(link)]
            for successor in dict.fromkeys(successors):
                if isinstance(successor, Variable) and successor in self.toured and not self.toured[successor].optional:
                    circuit = self.toured[successor]
                    own = circuit.indexes[circuit.successors.index(successor)]
                    self.clauses[number] += ((build.apply("==", successor, own), True),)

    def _take_permutations(self) -> list[tuple[list[Variable], list[int]]]:
        """Variables that are only ever exchanged, each group with its values. What says so needs no checking."""
        permutations, said = [], set[Expression]()
        taken = {*self.toured, *self.rises, *self.tasks.number, *self.chooser, *self.reader.definitions}
        taken |= self.tasks.inputs.keys() - self.indexes
        for each in self.facts.permutations:
            values, domains = Domain.of(each.values), {self.reader.domains[member] for member in each.variables}
            is_open = all(domain.intersection(values) == values for domain in domains)
            if len(each.variables) > 2 and is_open and taken.isdisjoint(each.variables):
                permutations.append((list(each.variables), list(each.values)))
                taken.update(each.variables)
                said.update(each.sources if each.is_all_said else ())
        self.unchecked = {clause for clause, source in self.facts.clauses.items() if source in said} if said else set()
        return permutations


def _is_strip(call: Global) -> bool:
    """Whether its rectangles are few and all present, so that they are best placed as tasks along one axis."""
    return call.lengths[0] <= LONGEST_STRIP and all(
        bounds(side)[0] > 0 for side in call.operands[2 * call.lengths[0] :]
    )
