"""Reads a problem, pass by pass, into the variables that are moved, those that follow, and the clauses to satisfy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cspl.budget import Budget
from cspl.engine.local.evaluation.nodes import Unsuited
from cspl.engine.local.evaluation.translation import MOST_PAIRS, MOST_STOPS
from cspl.engine.local.reading import definitions, families, followers
from cspl.engine.local.reading.clauses import Clause, Reader, asserted_global, clauses_of
from cspl.engine.local.reading.tasks import Tasks
from cspl.engine.problem import Problem
from cspl.network import build
from cspl.network.decompositions import decompose
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import Element, Expression, Global, Variable, is_total

OPENED = "alldiff_rows", "automaton", "inverse", "no_overlap_2d"  # the globals that are decomposed first
SHORTEST_TOUR = 4


@dataclass(slots=True)
class Circuit:
    successors: list[Variable]
    indexes: list[int]
    optional: bool  # a subcircuit


class Structure:
    """`clauses` must hold, besides the circuits, the definitions in `reader` and what the `tasks` have taken. `rises`
    has the followers, each with whether its `rules` bound it from below."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.reader = Reader(dict(problem.domains), budget)
        self.budget = budget
        self.cost: Expression = problem.cost or 0
        self.clauses = list(self._opened(((condition, True),) for condition in problem.conditions))
        self.circuits = self._take_circuits()
        self.toured = {each: circuit for circuit in self.circuits for each in circuit.successors}
        self.clauses = [each for clause in self.clauses for each in self._decomposed(clause, *OPENED)]
        self._define()
        self._follow()
        self.permutations = self._take_permutations()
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

    def _opened(self, clauses: Iterable[Clause]) -> Iterator[Clause]:
        for clause in clauses:
            self.budget.check()
            yield from clauses_of(clause, self.reader.definitions)

    def _take_circuits(self) -> list[Circuit]:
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
            circuits.append(Circuit(successors, indexes, call.operator == "subcircuit"))
            taken.update(successors, self._inverse_of(set(successors)))
        self.clauses = rest
        return circuits

    def _is_tour(self, call: Global) -> bool:
        successors = [each for each in call.arguments[0] if not isinstance(each, int)]
        indexes = [index for index in call.arguments[1] if isinstance(index, int)]
        plain = all(isinstance(each, Variable) for each in successors) and len(set(successors)) == len(successors)
        return plain and SHORTEST_TOUR <= len(indexes) <= MOST_STOPS and max(indexes) - min(indexes) < 2 * MOST_STOPS

    def _inverse_of(self, successors: set[Variable]) -> Iterator[Variable]:
        for clause in self.clauses:
            if call := asserted_global(clause, "inverse"):
                for one, other in (call.arguments[::2], call.arguments[2::-2]):
                    if not successors.isdisjoint(one):
                        yield from (each for each in other if isinstance(each, Variable))
            elif len(clause) == 1 and (form := self.reader.form(clause[0])) and form.equation and len(form.terms) == 1:
                for term in form.terms:
                    if isinstance(term, Element) and term.operands[0] in successors:
                        yield from self.reader.free_items(term)

    def _decomposed(self, clause: Clause, *names: str) -> Iterator[Clause]:
        """Each part of a global gets a weight of its own."""
        call = asserted_global(clause, *names)
        if call is None or not all(map(is_total, call.operands)):
            yield clause
            return
        self.budget.check()
        if call.operator == "inverse":
            conditions = list(self._inverse(call))
        elif call.operator != "automaton" and max(call.lengths) ** 2 > 2 * MOST_PAIRS:
            raise Unsuited
        else:
            parts = decompose(call, self.new_variable, asserted=True)
            conditions = parts.definitions + parts.conditions
        yield from self._opened(((condition, True),) for condition in conditions)

    def _inverse(self, call: Global) -> Iterator[Expression]:
        """As `g[f[i]] == i`, by which g follows f."""
        f, f_indexes, g, g_indexes = call.arguments
        if any(each in self.toured for each in g):
            f, f_indexes, g, g_indexes = g, g_indexes, f, f_indexes
        keys = tuple([index for index in g_indexes if isinstance(index, int)])
        if len(f) != len(g) or any(isinstance(item, int) and item not in keys for item in f):
            yield 0
            return
        yield build.global_constraint("alldiff", f)
        for item, index in zip(f, f_indexes, strict=True):
            yield build.apply("==", build.element(item, keys, g), index)

    def _define(self) -> None:
        reader = self.reader
        self.indexes = set(self.toured)
        reserved = set(self.toured)
        for clause in self.clauses:
            if call := asserted_global(clause, "no_overlap", "cumulative"):
                reserved.update(start for start in call.arguments[0] if isinstance(start, Variable))
            elif call := asserted_global(clause, "alldiff"):
                self.indexes.update(self._permuted(call))
        self.clauses = definitions.define(self.clauses, self.cost, reader, reserved, self.indexes)
        self.clauses = definitions.define_flags(self.clauses, self.cost, reader, reserved)
        definitions.define_choices(self.clauses, reader, reserved, self.new_variable)
        self.indexes -= reader.definitions.keys()
        opened = self._opened(self.clauses)
        self.clauses = families.rolled_up(opened, self.indexes) if self.indexes else list(opened)

    def _follow(self) -> None:
        reader = self.reader
        chained, self.rules = followers.chains(self.clauses, reader, self.indexes) if self.indexes else ({}, [])
        if self.rules and self.circuits:
            self._excuse_loops()
        self.guards = {rule: self._guards(rule) for rule in self.rules}
        self.tasks = Tasks(self.clauses, reader, chained.keys() | self.toured.keys())
        self.clauses = [
            each for clause in self.tasks.rest for each in self._decomposed(clause, "no_overlap", "cumulative")
        ]
        directions = followers.Directions(self.clauses, self.cost, reader)
        self.may_wait = any(map(directions.may_gain_by_rising, self.tasks.number))
        reserved = {*chained, *self.indexes, *self.tasks.number, *self.tasks.inputs}
        self.rises, rules = directions.followers(reserved)
        # A switch follows its rules, and a new variable that can keep it on without them.
        self.floors = {switch: self.new_variable(BOOLEAN) for switch in directions.switches(reserved)}
        self.rises |= dict.fromkeys(self.floors, True)
        rules = list(
            dict.fromkeys([*rules, *(rule for each in self.floors for rule in directions.bounds[each][followers.UP])])
        )
        self.rises |= dict.fromkeys(chained, True)
        self.guards |= {rule: self._guards(rule) for rule in rules}
        self.rules += rules

    def _guards(self, rule: followers.Rule) -> Clause:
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

    def _permuted(self, call: Global) -> list[Variable]:
        """The free variables of an `alldiff` that has as many values as operands."""
        domains = self.reader.domains
        variables = [each for each in call.operands if isinstance(each, Variable)]
        constants = [(each, each) for each in call.operands if isinstance(each, int)]
        values = Domain(
            [*constants, *(each for domain in {domains[x] for x in variables} for each in domain.intervals)]
        )
        is_tight = len(set(variables)) + len(constants) == len(call.operands) == values.size
        return [each for each in variables if self.reader.is_free(each)] if is_tight else []

    def _take_permutations(self) -> list[tuple[list[Variable], list[int]]]:
        """Variables that are only ever exchanged, each group with its values. Its `alldiff` stays, to be safe."""
        permutations = []
        domains, taken = self.reader.domains, {*self.toured, *self.rises, *self.tasks.number}
        for clause in self.clauses:
            call = asserted_global(clause, "alldiff")
            members = self._permuted(call) if call else []
            if call and len(members) > 2 and taken.isdisjoint(members):
                others = [each for each in call.operands if not self.reader.is_free(each)]
                fixed = Domain.of(
                    domains[each].low if isinstance(each, Variable) else each
                    for each in others
                    if isinstance(each, Variable | int)
                )
                left = {domains[member].difference(fixed) for member in members}
                if len(left) == 1 and (values := left.pop()).size == len(members):
                    permutations.append((members, sorted(values)))
                    taken.update(members)
        return permutations
