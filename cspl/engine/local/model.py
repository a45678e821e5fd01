"""A problem as a graph, with all that the neighborhoods must know of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping
from itertools import groupby

from cspl.budget import Budget
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.layout import Layout
from cspl.engine.local.evaluation.nodes import Node, Nodes, Term, Unsupported, bounds
from cspl.engine.local.evaluation.translation import Translation
from cspl.engine.local.reading.directions import BoundingRule
from cspl.engine.local.reading.structure import Structure
from cspl.engine.problem import Problem
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Variable
from cspl.network.globals import GLOBALS

MOST_TERMS = 1_000_000  # of the cost, with its sums written out
LARGEST_SQUARED = 2**22  # of the parts of a maximum, if their squares are to guide the search


class Model:
    """Raises `Unsupported` for a problem that a local search does not take."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.structure = structure = Structure(problem, budget)
        self.nodes = nodes = Nodes()
        self.translation = translation = Translation(nodes, budget)
        self.runs: list[tuple[list[Node], bool]] = []  # like variables in a row, and whether they are a permutation
        self.movable: set[Variable] = set()  # those that any move may set to any of their values
        self._violations: list[Term] = []
        self._add_variables()
        for clause in structure.clauses:
            budget.check()
            if clause not in structure.unchecked:
                self._violations.append(translation.either(clause))
        self._tightest: dict[Term, Term] = {}  # for a follower, what its rules ask for
        writers = self._add_writers()
        self.cost = translation.value(structure.cost)
        self._violations.append(translation.undefined(structure.cost))
        self._list_cost_terms()
        self.parts = self._parts(self.cost)
        guide = self._guide()
        self.limit = self._add_limit()
        self.overrun = nodes.variable(Domain.between(0, 2**50 if structure.tasks.number else 1))
        self._violations += [self.overrun] if structure.tasks.number else []
        if any(bounds(violation)[0] > 0 for violation in self._violations):
            raise Unsupported
        violations = [each for each in dict.fromkeys(self._violations) if isinstance(each, Node)]
        variables = [translation.values[variable] for variable in structure.reader.domains]
        kept = [*variables, *writers, self.limit, self.overrun, *map(translation.value, structure.tasks.amounts())]
        for floor in structure.facts.floors:
            kept += map(translation.value, (*floor.xs, *floor.ys, *floor.widths, *floor.heights))
        self.layout = Layout(nodes, violations, self.cost, guide, kept)

    def number(self, expression: Expression) -> int:
        """The node of a variable, or of an amount that the tasks need."""
        return self.layout.number[self.translation.value(expression)]

    def settings_for(self, given: Mapping[Variable, int]) -> dict[int, int]:
        """Values for the settable nodes, from a solution or from part of one. A circuit or a permutation is set whole
        or not at all."""
        structure, domains = self.structure, self.structure.reader.domains
        values = {variable: domain.low for variable, domain in domains.items() if domain.size == 1}
        values |= {variable: given[variable] for variable in given if given[variable] in domains.get(variable, ())}
        values |= {floor: values[switch] for switch, floor in structure.floors.items() if switch in values}
        for variable, choice in structure.choices.items():
            if amounts := {place: values[part] for place, part in enumerate(choice.parts, 1) if part in values}:
                values[variable] = max(amounts, key=amounts.__getitem__) if any(amounts.values()) else variable.low
        unsound: set[Variable] = set()
        for circuit in structure.circuits:
            holds = GLOBALS["subcircuit" if circuit.optional else "circuit"].holds
            successors = [values[each] for each in circuit.successors if each in values]
            if len(successors) < len(circuit.indexes) or not holds(successors, circuit.indexes):
                unsound.update(circuit.successors)
        for members, permuted in structure.permutations:
            if sorted([values[each] for each in members if each in values]) != permuted:
                unsound.update(members)
        return {self.number(each): values[each] for each in self._decided if each in values and each not in unsound}

    def prices(self, variables: Container[Term]) -> tuple[dict[Node, list[int]], int]:
        """What each value of these variables alone adds to the cost, from low to high; and the least of the rest."""
        tables: dict[Node, list[int]] = {}
        least_rest = self._fixed_cost
        for factor, term in self.cost_terms:
            if term.source in variables:
                table = tables.get(term.source) or [0] * (term.source.high - term.source.low + 1)
                tables[term.source] = [sofar + factor * each for sofar, each in zip(table, term.entries(), strict=True)]
            else:
                least_rest += min(factor * term.low, factor * term.high)
        return tables, least_rest

    def _list_cost_terms(self) -> None:
        self.cost_terms: list[tuple[int, Node]] = []
        self._fixed_cost, pending = 0, [(1, self.cost)]
        for factor, term in pending:
            if isinstance(term, int):
                self._fixed_cost += factor * term
            # A clamp changes the cost only where a constraint is broken.
            elif term.kind in (operators.SUM, operators.CLAMP) and len(pending) < MOST_TERMS:
                self._fixed_cost += factor * term.constant
                pending += zip([factor * inner for inner in term.coefficients], term.operands, strict=True)
            else:
                self.cost_terms.append((factor, term))

    def _add_variables(self) -> None:
        structure, nodes, values = self.structure, self.nodes, self.translation.values
        reader = structure.reader
        for circuit in structure.circuits:
            for successor, index in zip(circuit.successors, circuit.indexes, strict=True):
                values[successor] = node = nodes.variable(Domain.between(min(circuit.indexes), max(circuit.indexes)))
                loop = [] if circuit.optional else [(index, index)]  # only while a move is under way
                self._violations.append(
                    nodes.member(node, Domain([*reader.domains[successor].intervals, *loop]), False)
                )
        for members, permuted in structure.permutations:
            domain = Domain.of(permuted)
            run = [nodes.variable(domain) for _ in members]
            for member, node, value in zip(members, run, permuted, strict=True):
                values[member], node.constant = node, value
            self.runs.append((run, True))
        for variable, rises in structure.rises.items():
            values[variable] = nodes.follower(reader.domains[variable], rises)
        for variable in structure.tasks.number:
            values[variable] = nodes.variable(reader.domains[variable])
        following = reader.definitions.keys() | structure.chooser.keys() | values.keys()
        others = [variable for variable in reader.domains if variable not in following]
        for _, like in groupby(others, lambda variable: (variable.domain, variable.name.partition("[")[0])):
            run = []
            for variable in like:
                domain = reader.domains[variable]
                values[variable] = term = nodes.variable(domain) if domain.size > 1 else domain.low
                if isinstance(term, Node) and variable not in structure.options:
                    run.append(term)
                    self.movable.add(variable)
            self.runs += [(run, False)] if run else []
        nodes_of = {variable: term for variable, term in values.items() if isinstance(term, Node)}
        self._decided = [
            variable
            for variable, node in nodes_of.items()
            if isinstance(variable, Variable) and node.kind == operators.VARIABLE
        ]
        self.settable = [nodes_of[variable] for variable in self._decided]
        for variable, choice in structure.choices.items():
            for place, part in enumerate(choice.parts, 1):
                values[part] = nodes.scaled(nodes.equals(values[variable], place), choice.amount)
        for variable, meaning in reader.definitions.items():
            domain = reader.domains[variable]
            try:
                values[variable] = nodes.clamp(self.translation.value(meaning), domain.low, domain.high)
            except Unsupported:
                values[variable] = self.translation.evaluated(meaning, domain.low, domain.high)

    def _add_writers(self) -> list[Node]:
        nodes, translation, rises = self.nodes, self.translation, self.structure.rises
        writers = []
        demands: dict[Variable, list[Term]] = defaultdict(list)
        for switch, floor in self.structure.floors.items():
            demands[switch].append(translation.values[floor])
        for rule in self.structure.rules:
            failing = [translation.violation(*literal) for literal in self.structure.guards[rule]]
            guard = nodes.negation(nodes.total(map(nodes.negation, failing)))
            target, bound = rule.target, self._bound(rule)
            if isinstance(target, Variable):
                idle = bounds(translation.values[target])[not rises[target]]
                demands[target].append(nodes.choice(guard, bound, idle))
            elif isinstance(target, Element) and max(target.keys) - min(target.keys) < 1000 + 4 * len(target.keys):
                upward = rule.form.equation or rule.form.terms[target] > 0
                items = {
                    key: translation.values[item]
                    for key, item in zip(target.keys, target.operands[1:], strict=True)
                    if isinstance(item, Variable) and rises.get(item) == upward
                }
                if items:
                    row = [items.get(key, 0) for key in range(min(items), max(items) + 1)]
                    writers.append(nodes.writer(translation.value(target.operands[0]), min(items), row, guard, bound))
        for variable, terms in demands.items():
            follower = translation.values[variable]
            self._tightest[follower] = nodes.extreme(operators.MAXIMUM if rises[variable] else operators.MINIMUM, terms)
            writers.append(nodes.writer(0, 0, [follower], 1, self._tightest[follower]))
        return writers

    def _bound(self, rule: BoundingRule) -> Term:
        """The value of the target at which the rule just holds."""
        factor, value = rule.form.terms[rule.target], self.translation.value
        rest = [(each, value(term)) for term, each in rule.form.terms.items() if term is not rule.target]
        if factor < 0:
            total = self.nodes.linear(rest, rule.form.constant)
        else:
            total = self.nodes.linear([(-each, term) for each, term in rest], factor - 1 - rule.form.constant)
        return self.translation.division(operators.QUOTIENT, total, abs(factor))

    def _parts(self, term: Term) -> list[Term]:
        """Terms of which the given one is the greatest."""
        if not isinstance(term, Node):
            return [term]
        if term.kind == operators.FOLLOWER and term.constant > 0 and term in self._tightest:
            return self._parts(self._tightest.pop(term))
        if term.kind == operators.CLAMP and term.coefficients == (1,) and not term.constant:
            return self._parts(term.operands[0])
        if term.kind == operators.SUM and term.coefficients == (-1,) and isinstance(inner := term.operands[0], Node):
            least = self._tightest.get(inner, inner)
            if isinstance(least, Node) and least.kind == operators.MINIMUM:
                return [self.nodes.linear([(-1, each)], term.constant) for each in least.operands]
        return list(term.operands) if term.kind == operators.MAXIMUM else [term]

    def _guide(self) -> Term:
        """Most moves leave a maximum as it is. The squares of its parts tell which of those are progress."""
        self.floor = min(bounds(part)[0] for part in self.parts)
        if len(self.parts) < 2 or max(bounds(part)[1] for part in self.parts) - self.floor > LARGEST_SQUARED:
            return 0
        heights = [self.nodes.linear([(1, part)], -self.floor) for part in self.parts]
        return self.nodes.total([self.nodes.product(height, height) for height in heights])

    def _add_limit(self) -> Term:
        """A variable that the cost must not pass, so that a better solution can be sought as any solution is."""
        low, high = bounds(self.cost)
        if low == high or self.structure.circuits or self.structure.tasks.number:
            return 0
        limit = self.nodes.variable(Domain.between(low, max(high, *(bounds(part)[1] for part in self.parts))))
        limit.constant = limit.high
        for part in self.parts:
            self._violations.append(self.nodes.linear([(1, part), (-1, limit)], 0, operators.DISTANCE, most=0))
        return limit
