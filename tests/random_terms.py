"""Random expressions as `.csp` text, each with a Python function that says what it means.

Nothing here imports cspl: the meanings are written from the language's manual, to be a check on its evaluator.
"""

import operator
from itertools import combinations, pairwise

CHOICE, IFF, IMPLIES, OR, AND, NOT, COMPARISON, SUM, PRODUCT, UNARY, POWER, ATOM = range(12)
COLORS = ["red", "green", "blue"]
COMPARISONS = {
    **dict.fromkeys(["==", "="], operator.eq),
    **dict.fromkeys(["!=", "≠"], operator.ne),
    **dict.fromkeys(["<=", "≤"], operator.le),
    **dict.fromkeys([">=", "≥"], operator.ge),
    "<": operator.lt,
    ">": operator.gt,
}


class Term:
    """`value` takes a map of names to values, and raises ArithmeticError or LookupError where it is undefined."""

    def __init__(self, text, value, level=ATOM):
        self.text, self.value, self.level = text, value, level

    def within(self, level):
        """The text with brackets only where precedence needs them."""
        return self.text if self.level >= level else f"({self.text})"


def literal(value):
    text = str(value).lower()
    return Term(text, lambda names: value, UNARY if text[0] == "-" else ATOM)


def name(text):
    return Term(text, lambda names: names[text])


def applied(form, function, operands, level=ATOM, needs=None):
    """A function of all its operands' values. `needs` has the level that each operand must have in `form`."""
    needs = needs or [CHOICE] * len(operands)
    text = form.format(*(operand.within(need) for operand, need in zip(operands, needs, strict=True)))
    return Term(text, lambda names: function(*[operand.value(names) for operand in operands]), level)


def listed(items):
    return applied(f"[{', '.join(['{}'] * len(items))}]", lambda *values: list(values), items)


def condition(term):
    """False wherever the term is undefined."""

    def value(names):
        try:
            return bool(term.value(names))
        except (ArithmeticError, LookupError):
            return False

    return Term(term.text, value, term.level)


def chosen(test, then, otherwise):
    text = f"{then.within(IFF)} if {test.within(IFF)} else {otherwise.text}"
    return Term(text, lambda names: (then if test.value(names) else otherwise).value(names), CHOICE)


def power(base, exponent):
    if exponent < 0:
        raise ArithmeticError
    return base**exponent


def distinct(values):
    return all(first != second for first, second in combinations(values, 2))


def is_circuit(successors):
    visited = [min(successors)]
    for _ in successors:
        visited.append(successors[visited[-1]])
    return visited[-1] == visited[0] and distinct(visited[1:])


def fits(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    loads = [sum(demand for start, length, demand in tasks if start <= time < start + length) for time in starts]
    return max(0, *loads) <= capacity


class Terms:
    """Draws over the integers x and y, the array q[1..3], the truth value p and the symbol c."""

    def __init__(self, random):
        self.random = random
        self.named = []  # numbers that a `let`, a `param` or a loop has named
        self.functions = {}
        self.loops = 0

    def pick(self, *makers):
        return self.random.choice(makers)()

    def several(self, maker, depth, least=1, most=3):
        return [maker(depth) for _ in range(self.random.randint(least, most))]

    def variable(self):
        index = self.random.randint(1, 3)
        return self.random.choice([name("x"), name("y"), Term(f"q[{index}]", lambda names: names["q"][index])])

    def varying(self, depth):
        """A number that never folds to a constant, so that as a divisor or an index it is no error."""
        if self.random.random() < 0.6:
            return self.variable()
        return applied("{} - {}", operator.sub, [self.variable(), self.number(depth)], SUM, [SUM, PRODUCT])

    def size(self, depth):
        """A number that is never negative."""
        return self.pick(lambda: literal(self.random.randint(0, 3)), lambda: applied("abs({})", abs, [self.number(0)]))

    def number(self, depth):
        if depth <= 0 or self.random.random() < 0.15:
            constant = literal(self.random.randint(-2, 4))
            return self.random.choice([self.variable(), self.variable(), constant, *self.named[-2:]])
        makers = [self.arithmetic, self.arithmetic, self.partial, self.aggregate, self.element, self.other_number]
        return self.random.choice(makers)(depth - 1)

    def arithmetic(self, depth):
        signs = [("+", operator.add, SUM), (self.random.choice("-−"), operator.sub, SUM)]
        sign, function, level = self.random.choice([*signs, (self.random.choice("*×·"), operator.mul, PRODUCT)])
        return applied(f"{{}} {sign} {{}}", function, self.several(self.number, depth, 2, 2), level, [level, level + 1])

    def partial(self, depth):
        sign, function = self.random.choice([("//", operator.floordiv), ("%", operator.mod), ("**", power)])
        if sign == "**":
            exponent = self.pick(self.variable, lambda: literal(self.random.randint(0, 3)))
            return applied("{} ** {}", power, [self.number(min(depth, 0)), exponent], POWER, [ATOM, UNARY])
        divisor = self.pick(lambda: self.varying(depth), lambda: literal(self.random.choice([-3, -2, 1, 2, 3])))
        return applied(f"{{}} {sign} {{}}", function, [self.number(depth), divisor], PRODUCT, [PRODUCT, UNARY])

    def aggregate(self, depth):
        function = self.random.choice([min, max, sum])
        return self.pick(
            lambda: self.over_many(function.__name__, function, self.number, depth),
            lambda: self.over_many("sum", sum, self.condition, depth),
            lambda: applied("count({}, {})", list.count, [self.numbers(depth), self.number(depth)]),
        )

    def element(self, depth):
        index, other = self.varying(depth), self.varying(0)
        items = dict(enumerate(self.several(self.number, depth, 1, 4)))
        rows = [[self.random.randint(-2, 4) for _ in range(3)] for _ in range(3)]
        cells = {(row, column): rows[row][column] for row in range(3) for column in range(3)}
        costs = dict(zip(COLORS[: self.random.randint(2, 3)], rows[0], strict=False))
        return self.pick(
            lambda: applied("{}[{}]", operator.getitem, [name("q"), index]),
            lambda: Term(
                f"{listed(list(items.values())).text}[{index.text}]",
                lambda names: items[index.value(names)].value(names),
            ),
            lambda: applied(f"{rows}[{{}}, {{}}]", lambda *cell: cells[cell], [index, other]),
            lambda: applied(f"{rows}[{{}}][{{}}]", lambda *cell: cells[cell], [index, other]),
            lambda: applied(f"sum({rows}[{{}}])", lambda row: sum(dict(enumerate(rows))[row]), [index]),
            lambda: Term(f"{costs}[c]", lambda names: costs[names["c"]]),
        )

    def other_number(self, depth):
        called = self.random.choice([None, *self.functions])
        if called:  # its arguments are always defined, so it does not matter when they are computed
            return self.call(called, [self.variable(), self.variable()])
        return self.pick(
            lambda: applied("-{}", operator.neg, [self.number(depth)], UNARY, [UNARY]),
            lambda: applied("+{}", operator.pos, [self.number(depth)], UNARY, [UNARY]),
            lambda: applied("abs({})", abs, [self.number(depth)]),
            lambda: applied("len({})", len, [listed(self.several(lambda _: self.variable(), 0, 0))]),
            lambda: chosen(self.condition(depth), self.number(depth), self.number(depth)),
            lambda: self.condition(depth),
        )

    def call(self, function, arguments):
        def value(names):
            first, second = (argument.value(names) for argument in arguments)
            return self.functions[function].value({**names, "a": first, "b": second})

        return Term(f"{function}({arguments[0].text}, {arguments[1].text})", value)

    def loop(self):
        """The clauses of a loop, the function that gives its passes, and the numbers that it names."""
        self.loops += 1
        i, v = f"i{self.loops}", f"v{self.loops}"
        clauses, passes, second = self.random.choice(
            [
                (f"for {i} in 1..3 if {i} != 2", lambda q: [(1, q[1]), (3, q[3])], f"q[{i}]"),
                (f"for {i} ∈ range(3, 0, -2)", lambda q: [(3, q[3]), (1, q[1])], f"q[{i}]"),
                (f"for {i} in 1..2 for {v} in {i}+1..3", lambda q: [(1, 2), (1, 3), (2, 3)], v),
                (f"for {i}, {v} in enumerate(q)", lambda q: enumerate(q.values()), v),
                (f"for {i}, {v} in zip({{2, 0}}, q)", lambda q: [(2, q[1]), (0, q[2])], v),
            ]
        )
        named = [name(i), Term(second, name(v).value)]
        return clauses, lambda names: [{**names, i: first, v: other} for first, other in passes(names["q"])], named

    def generator(self, maker, depth):
        clauses, passes, named = self.loop()
        self.named += named
        item = maker(depth)
        del self.named[-2:]
        return Term(f"{item.text} {clauses}", lambda names: [item.value(inner) for inner in passes(names)])

    def numbers(self, depth):
        return self.pick(
            lambda: Term("q", lambda names: list(names["q"].values())),
            lambda: listed(self.several(self.number, depth)),
            lambda: applied("[{}]", list, [self.generator(self.number, depth)]),
            lambda: applied("{} + {}", operator.add, [listed([self.number(depth)]), listed([self.variable()])], SUM),
        )

    def over_many(self, word, function, maker, depth):
        """A call with separate arguments, a generator, or a collection."""
        items = listed(self.several(maker, depth, 2))
        given = self.pick(
            lambda: Term(items.text[1:-1], items.value),
            lambda: self.generator(maker, depth),
            lambda: self.numbers(depth) if maker == self.number else items,
        )
        return applied(f"{word}({{}})", function, [given])

    def symbol(self, depth):
        if depth > 0 and self.random.random() < 0.3:
            return self.pick(
                lambda: chosen(self.condition(depth - 1), self.symbol(0), self.symbol(0)),
                lambda: applied("[red, green, blue][{}]", dict(enumerate(COLORS)).__getitem__, [self.varying(0)]),
            )
        color = self.random.choice(COLORS)
        return self.random.choice([name("c"), name("c"), literal(color), Term(f'"{color}"', lambda names: color)])

    def condition(self, depth):
        if depth <= 0:
            if self.random.random() < 0.25:
                return self.random.choice([name("p"), name("p"), name("p"), literal(self.random.random() < 0.5)])
            return self.comparison(0)
        makers = [self.comparison, self.comparison, self.connective, self.connective, self.membership, self.whole]
        return condition(self.random.choice(makers)(depth - 1))

    def comparison(self, depth):
        operands = self.several(self.number, depth, 2, self.random.choice([2, 2, 2, 3]))
        signs = self.random.choices(list(COMPARISONS), k=len(operands) - 1)
        links = [
            condition(applied("", COMPARISONS[sign], pair))
            for sign, pair in zip(signs, pairwise(operands), strict=True)
        ]
        rest = "".join(f" {sign} {operand.within(SUM)}" for sign, operand in zip(signs, operands[1:], strict=True))
        return Term(operands[0].within(SUM) + rest, lambda names: all(link.value(names) for link in links), COMPARISON)

    def connective(self, depth):
        signs, function, level, needs = self.random.choice(
            [
                (["and", "∧", "&&"], operator.and_, AND, [AND, NOT]),
                (["or", "∨", "||"], operator.or_, OR, [OR, AND]),
                (["->", "→"], operator.le, IMPLIES, [OR, IMPLIES]),
                (["<->", "↔"], operator.eq, IFF, [IFF, IMPLIES]),
                (["not", "¬"], operator.not_, NOT, [NOT]),
            ]
        )
        form = f"{'{} ' * (len(needs) - 1)}{self.random.choice(signs)} {{}}"
        return applied(form, function, [self.condition(depth) for _ in needs], level, needs)

    def membership(self, depth):
        sign, wanted = self.random.choice([("in", True), ("∈", True), ("not in", False), ("∉", False)])
        low, high = self.random.randint(-2, 2), self.random.randint(-1, 3)
        rows = [[self.random.randint(-1, 3), self.random.randint(0, 3)] for _ in range(self.random.randint(1, 9))]
        pair = applied("({}, {})", lambda *values: list(values), self.several(self.number, depth, 2, 2))
        needle, collection = self.pick(
            lambda: (self.number(depth), Term(f"{low}..{high}", lambda names: range(low, high + 1))),
            lambda: (self.number(depth), Term(f"{{{low}, {high}..3}}", lambda names: [low, *range(high, 4)])),
            lambda: (self.number(depth), self.numbers(depth)),
            lambda: (self.symbol(depth), listed(self.several(self.symbol, 0, 1, 2))),
            lambda: (pair, Term(f"{{{str([tuple(row) for row in rows])[1:-1]}}}", lambda names: rows)),
        )
        form, needs = f"{{}} {sign} {{}}", [SUM, SUM]
        return applied(form, lambda item, items: (item in items) == wanted, [needle, collection], COMPARISON, needs)

    def whole(self, depth):
        """A condition on collections or on symbols."""
        sign = self.random.choice(list(COMPARISONS))
        equality, alldiff = self.random.choice(["==", "!="]), self.random.choice(["alldiff", "all_different"])
        count = self.random.randint(1, 3)
        tasks = [listed(self.several(maker, depth, count, count)) for maker in (self.number, self.size, self.size)]

        def compared(sign, maker):
            return applied(f"{{}} {sign} {{}}", COMPARISONS[sign], [maker(depth), maker(depth)], COMPARISON, [SUM] * 2)

        return self.pick(
            lambda: self.over_many(alldiff, distinct, self.number, depth),
            lambda: self.over_many(alldiff, distinct, self.symbol, depth),
            lambda: self.over_many("any", any, self.condition, depth),
            lambda: self.over_many("all", all, self.condition, depth),
            lambda: applied("circuit({})", is_circuit, [name("q")]),
            lambda: applied("circuit({})", lambda items: is_circuit(dict(enumerate(items))), tasks[:1]),
            lambda: applied("no_overlap({}, {})", lambda *lists: fits(*lists, [1] * count, 1), tasks[:2]),
            lambda: applied("cumulative({}, {}, {}, {})", fits, [*tasks, self.size(0)]),
            lambda: compared(sign, self.numbers),
            lambda: compared(equality, self.symbol),
        )
