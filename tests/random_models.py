"""Random models as `.csp` text, over every statement, operator and function, with their solutions by brute force."""

from contextlib import suppress
from itertools import product
from random import Random

from tests.random_terms import COLORS, Terms, literal, name

NAMES = ["x", "y", "q[1]", "q[2]", "q[3]", "p", "c"]
_DOMAINS = {"-2..1": [-2, -1, 0, 1], "0..2": [0, 1, 2], "{3, -1, 0}": [3, -1, 0], "[1, 2, 2]": [1, 2], "{2}": [2]}
_ARRAY_DOMAINS = {"1..3": [1, 2, 3], "range(3)": [0, 1, 2], "{0, 3}": [0, 3]}


class RandomModel:
    """One seed gives one model. If it `optimizes`, it has an objective, preferences or both."""

    def __init__(self, seed, optimizes=False):
        self.random = random = Random(seed)
        self.terms = Terms(random)
        x, y, q = *random.choices(list(_DOMAINS), k=2), random.choice(list(_ARRAY_DOMAINS))
        self.domains = [_DOMAINS[x], _DOMAINS[y], *[_ARRAY_DOMAINS[q]] * 3, [False, True], COLORS]
        self.lines = [f"var x in {x}", f"var y in {y}", f"var q[1..3] in {q}", "var p in bool"]
        self.lines.append("var c in {red, green, blue}")
        self.requirements = []  # functions of the names that must be true
        self.costs = []  # functions of the names whose sum is to be least
        self.maximizes = False
        for number in range(random.randint(1, 3)):
            if random.random() < 0.4:
                random.choice([self._let, self._param, self._def])(f"name{number}")
            self._require()
        if optimizes:
            self._goals()
        self.text = "\n".join(self.lines) + "\n"

    def solve(self):
        """The (best) solutions, each a tuple in the order of NAMES, and the value of the objective."""
        by_cost = {}
        for values, names in self._feasible():
            with suppress(ArithmeticError, LookupError):
                by_cost.setdefault(sum(cost(names) for cost in self.costs), set()).add(values)
        if not by_cost:
            return set(), None
        least = min(by_cost)
        return by_cost[least], None if not self.costs else -least if self.maximizes else least

    def _feasible(self):
        for values in product(*self.domains):
            x, y, *q, p, c = values
            names = {"x": x, "y": y, "q": dict(enumerate(q, 1)), "p": p, "c": c}
            if all(holds(names) for holds in self.requirements):
                yield values, names

    def _require(self):
        """Add a statement. Most that leave no solution are drawn again, since such a model hides mistakes."""
        kept = len(self.lines)
        while True:
            self.random.choice([self._constraint, self._constraint, self._loop, self._branches])()
            if any(self._feasible()) or self.random.random() < 0.2:
                return
            del self.lines[kept:], self.requirements[-1]

    def _condition(self):
        return self.terms.condition(self.random.choice([1, 2, 2, 3]))

    def _let(self, word):
        term = self.terms.number(2)
        self.lines.append(f"let {word} = {term.text}")
        self.terms.named.append(name(word))
        self.terms.named[-1].value = term.value

    def _param(self, word):
        term = literal(self.random.randint(-1, 3))
        self.lines.append(f"param {word} = {term.text}")
        self.terms.named.append(name(word))
        self.terms.named[-1].value = term.value

    def _def(self, word):
        self.terms.named += [name("a"), name("b")]
        body = self.terms.number(2)
        del self.terms.named[-2:]
        self.lines.append(f"def {word}(a, b) = {body.text}")
        self.terms.functions[word] = body

    def _constraint(self):
        term = self._condition()
        self.lines.append(self.random.choice(["", "", "C: ", '"a label": ']) + term.text)
        self.requirements.append(term.value)

    def _loop(self):
        clauses, passes, named = self.terms.loop()
        self.terms.named += named
        term = self._condition()
        del self.terms.named[-2:]
        self.lines.append(f"{clauses}:" + self.random.choice([" ", "\n    "]) + term.text)
        self.requirements.append(lambda names: all(map(term.value, passes(names))))

    def _branches(self):
        taken, terms = self.random.randrange(3), [self._condition() for _ in range(3)]
        headers = [f"if {taken} == 0:", f"elif {taken} < 2:", "else:"]
        self.lines += [f"{header}\n    {term.text}" for header, term in zip(headers, terms, strict=True)]
        self.requirements.append(terms[taken].value)

    def _goals(self):
        goal = self.random.choice(["minimize", "maximize", None])
        if goal:
            term, self.maximizes = self.terms.number(2), goal == "maximize"
            self.lines.append(f"{goal} {term.text}")
            self.costs.append(lambda names: -term.value(names) if self.maximizes else term.value(names))
        for _ in range(self.random.randint(0 if goal else 1, 2)):
            self._prefer(self._condition(), self.random.randint(0, 3))

    def _prefer(self, term, weight):
        self.lines.append(f"prefer {term.text}" + (f" weight {weight}" if weight != 1 else ""))
        self.costs.append(lambda names: 0 if term.value(names) else weight)
