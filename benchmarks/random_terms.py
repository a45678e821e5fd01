"""Random expressions, each stated twice: as `.csp` text, and in a CP-SAT model.

Each also knows its value under a hidden assignment, the witness, so that constraints can be made to fit it.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from ortools.sat.python import cp_model

BOUND = 10**5  # holds every term that is drawn here
# Each comparison with its opposite.
COMPARISONS = {
    "==": (operator.eq, operator.ne),
    "!=": (operator.ne, operator.eq),
    "<": (operator.lt, operator.ge),
    "<=": (operator.le, operator.gt),
    ">": (operator.gt, operator.le),
    ">=": (operator.ge, operator.lt),
}


@dataclass
class Term:
    text: str
    peer: cp_model.IntVar  # for a condition, a Boolean that is true exactly when it holds
    value: int


@dataclass
class Variable(Term):
    domain: range


class Terms:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.model = cp_model.CpModel()
        self.variables: list[Variable] = []

    def variable(self, name: str, domain: range, value: int) -> Variable:
        self.variables.append(Variable(name, self.model.new_int_var(domain[0], domain[-1], name), value, domain))
        return self.variables[-1]

    def some(self, least: int, most: int) -> list[Variable]:
        return self.rng.sample(self.variables, self.rng.randint(least, most))

    def number(self) -> Term:
        kinds = [self.linear, self.extreme, self.distance, self.product, self.division, self.element, self.choice]
        return self.rng.choice([*kinds, self.count])() if self.rng.random() < 0.6 else self.rng.choice(self.variables)

    def weighted(self, terms: Sequence[Term], weights: list[int]) -> Term:
        pairs = list(zip(weights, terms, strict=True))
        text = " + ".join(f"{weight}*{term.text}" for weight, term in pairs)
        result = self._result(f"({text})", sum(weight * term.value for weight, term in pairs))
        self.model.add(result.peer == sum(weight * term.peer for weight, term in pairs))
        return result

    def linear(self, least: int = 2, most: int = 4) -> Term:
        terms = self.some(least, most)
        return self.weighted(terms, [self.rng.choice([-5, -3, -2, -1, -1, 1, 1, 1, 2, 3, 4, 7]) for _ in terms])

    def extreme(self) -> Term:
        terms = self.some(2, 4)
        pick, state = self.rng.choice([(min, self.model.add_min_equality), (max, self.model.add_max_equality)])
        result = self._result(f"{pick.__name__}({listed(terms)})", pick(term.value for term in terms))
        state(result.peer, [term.peer for term in terms])
        return result

    def distance(self) -> Term:
        a, b = self.some(2, 2)
        result = self._result(f"abs({a.text} - {b.text})", abs(a.value - b.value))
        self.model.add_abs_equality(result.peer, a.peer - b.peer)
        return result

    def product(self) -> Term:
        a, b = self.rng.choices(self.variables, k=2)
        result = self._result(f"({a.text} * {b.text})", a.value * b.value)
        self.model.add_multiplication_equality(result.peer, [a.peer, b.peer])
        return result

    def division(self) -> Term:
        return self.rng.choice(self.divided(self.linear(1, 2), self.rng.choice([-3, 2, 3, 5])))

    def divided(self, dividend: Term, divisor: int) -> tuple[Term, Term]:
        """CP-SAT's own division rounds toward zero, so quotient and remainder are stated by their definition."""
        quotient = self._result(f"({dividend.text} // {divisor})", dividend.value // divisor)
        remainder = self._result(f"({dividend.text} % {divisor})", dividend.value % divisor)
        self.model.add(dividend.peer == quotient.peer * divisor + remainder.peer)
        self.model.add_linear_constraint(remainder.peer, min(0, divisor + 1), max(0, divisor - 1))
        return quotient, remainder

    def element(self) -> Term:
        index, of_variables = self.rng.choice(self.variables), self.rng.random() < 0.5
        items = [self.rng.choice(self.variables) if of_variables else self.constant(-9, 20) for _ in index.domain]
        low = index.domain[0]
        result = self._result(f"[{listed(items)}][{index.text} - {low}]", items[index.value - low].value)
        self.model.add_element(index.peer - low, [item.peer for item in items], result.peer)
        return result

    def choice(self) -> Term:
        test, (a, b) = self.compare(*self.some(2, 2)), self.some(2, 2)
        result = self._result(f"({a.text} if {test.text} else {b.text})", (a if test.value else b).value)
        self.model.add(result.peer == a.peer).only_enforce_if(test.peer)
        self.model.add(result.peer == b.peer).only_enforce_if(~test.peer)
        return result

    def count(self) -> Term:
        sought, *items = self.some(4, 7)
        matches = self.weighted([self.compare(item, sought, "==") for item in items], [1] * len(items))
        return Term(f"count([{listed(items)}], {sought.text})", matches.peer, matches.value)

    def constant(self, low: int, high: int) -> Term:
        value = self.rng.randint(low, high)
        return Term(str(value), self.model.new_constant(value), value)

    def compare(self, left: Term, right: Term, sign: str | None = None) -> Term:
        sign = sign or self.rng.choice(list(COMPARISONS))
        holds, fails = COMPARISONS[sign]
        result = self._truth(f"({left.text} {sign} {right.text})", holds(left.value, right.value))
        self.model.add(holds(left.peer, right.peer)).only_enforce_if(result.peer)
        self.model.add(fails(left.peer, right.peer)).only_enforce_if(~result.peer)
        return result

    def condition(self, depth: int) -> Term:
        if depth == 0:
            left = self.number()
            near = self.constant(left.value - 2, left.value + 2)
            return self.compare(left, self.rng.choice([near, self.rng.choice(self.variables)]))
        a, b = self.condition(depth - 1), self.condition(self.rng.randrange(depth))
        word = self.rng.choice(["and", "or", "or", "->", "<->"])
        if word in ("->", "<->"):
            same = self.compare(a, b, "<=" if word == "->" else "==")
        else:
            least = 2 if word == "and" else 1
            same = self.compare(self.weighted([a, b], [1, 1]), self.constant(least, least), ">=")
        return Term(f"({a.text} {word} {b.text})", same.peer, same.value)

    def _result(self, text: str, value: int) -> Term:
        return Term(text, self.model.new_int_var(-BOUND, BOUND, ""), value)

    def _truth(self, text: str, value: bool) -> Term:
        return Term(text, self.model.new_bool_var(""), int(value))


def listed(terms: Sequence[Term]) -> str:
    return ", ".join(term.text for term in terms)
