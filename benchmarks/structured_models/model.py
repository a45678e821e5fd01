"""A model, and its text in cspl."""

from structured_models.terms import (
    COMPARE,
    Not,
    Sum,
    Term,
    arguments_of,
    lin,
    tasks_of,
    value,
)


def text(e, model):
    if isinstance(e, int):
        return str(e) if e >= 0 else f"({e})"
    op = e.op
    if op == "var":
        sign, shift = model.disguise[e.data]
        name = f"v{e.data}"
        return (
            name
            if (sign, shift) == (1, 0)
            else f"({name} - {text(shift, model)})"
            if sign > 0
            else f"({shift} - {name})"
        )
    a = [text(each, model) for each in e.args]

    def listed(items):
        return "[" + ", ".join(items) + "]"

    def keyed(items):
        return (
            listed(items)
            if e.data == list(range(len(items)))
            else ("{" + ", ".join(f"{k}: {x}" for k, x in zip(e.data, items, strict=False)) + "}")
        )

    if op == "lin":
        terms = [x if f == 1 else f"{text(f, model)}*{x}" for f, x in zip(e.data[0], a, strict=False)]
        return "(" + " + ".join(terms + [text(e.data[1], model)] * bool(e.data[1] or not terms)) + ")"
    if op in COMPARE or op in ("*", "//", "%", "and", "or", "->"):
        return "(" + f" {op} ".join(a) + ")"
    if op == "not":
        return f"(not {a[0]})"
    if op == "abs":
        return f"abs({a[0]})"
    if op in ("max", "min", "alldiff"):
        return f"{op}({listed(a)})"
    if op == "at":
        return f"{keyed(a[1:])}[{a[0]}]"
    if op == "if":
        return f"({a[1]} if {a[0]} else {a[2]})"
    if op == "count":
        return f"count({listed(a[1:])}, {a[0]})"
    if op == "in":
        return f"({a[0]} in {{{', '.join(map(str, e.data))}}})"
    if op == "table":
        rows = ", ".join(map(str, sorted(e.data[0])))
        return f"(({', '.join(a)}) {'in' if e.data[1] else 'not in'} {{{rows}}})"
    if op in ("circuit", "subcircuit"):
        return f"{op}({keyed(a)})"
    if op in ("inverse", "no_overlap_2d"):
        return f"{op}({', '.join(map(listed, arguments_of(e, a)))})"
    if op == "automaton":
        return f"automaton({listed(a)}, {', '.join(map(str, e.data))})"
    s, d, q, c = tasks_of(e, a)
    return (
        f"no_overlap({listed(s)}, {listed(d)})"
        if op == "no_overlap"
        else (f"cumulative({listed(s)}, {listed(d)}, {listed(q)}, {c})")
    )


class Model:
    """Built twice from one seed: for the oracle `big` is as small as will do, for cspl it may be near 2**61."""

    def __init__(self, for_oracle):
        self.for_oracle = for_oracle
        self.domains, self.disguise, self.constraints, self.preferences = [], [], [], []
        self.objective, self.maximize, self.searches, self.tags = None, False, [], []

    def var(self, a, b=None):
        domain = range(a, b + 1) if b is not None else sorted(set(a))
        self.domains.append(domain), self.disguise.append((1, 0))
        return Term("var", (), len(self.domains) - 1, domain[0], domain[-1])

    def add(self, *es):
        self.constraints += es

    def prefer(self, e, weight):
        self.preferences.append((e, weight))

    def big(self, rng, main, noise):
        """`K * main + noise`, which orders assignments alike for every K above the range of the noise. And K."""
        bits = rng.choice([31, 36, 40, 47, 49, 54, 58, 59, 60, 61])
        least = noise.hi - noise.lo + 1
        reach = (
            1
            + abs(main.data[1])
            + sum(abs(f) * max(1, -a.lo, a.hi) for f, a in zip(main.data[0], main.args, strict=False))
        )
        k = least if self.for_oracle else max(least, 2**bits // reach | 1)
        self.tags.append(f"2**{bits}")
        return main * k + (noise - noise.lo), k

    def cost(self):
        terms = [(w, Not(e)) for e, w in self.preferences]
        terms += [(-1 if self.maximize else 1, self.objective)] * (self.objective is not None)
        return lin(terms) if terms else None

    def valid(self, row):
        return all(x in d for x, d in zip(row, self.domains, strict=False)) and all(
            value(e, row) for e in self.constraints
        )

    def row(self, solution):
        return [sign * (int(solution[f"v{i}"]) - shift) for i, (sign, shift) in enumerate(self.disguise)]

    def text(self, extra=None):
        lines = []
        for i, (d, (sign, shift)) in enumerate(zip(self.domains, self.disguise, strict=False)):
            if isinstance(d, range):
                low, high = sorted([shift + sign * d[0], shift + sign * d[-1]])
                lines.append(f"var v{i} in {low}..{high}")
            else:
                lines.append(f"var v{i} in {{{', '.join(map(str, sorted(shift + sign * x for x in d)))}}}")
        lines += [text(e, self) for e in self.constraints]
        if extra is not None:
            return "\n".join([*lines, text(extra, self), ""])
        lines += [f"prefer {text(e, self)} weight {w}" for e, w in self.preferences]
        if self.objective is not None:
            lines.append(f"{'maximize' if self.maximize else 'minimize'} {text(self.objective, self)}")
        return "\n".join([*lines, ""])


def twists(model, rng, names, chance=0.2):
    chosen = [name for name in names.split() if rng.random() < chance]
    model.tags += chosen
    return chosen


def maybe_big(model, rng, cost, xs, chance=0.2):
    if rng.random() >= chance:
        return cost
    return model.big(rng, Sum([cost]), Sum([rng.randint(0, 3) * (x > x.lo) for x in rng.sample(xs, min(3, len(xs)))]))[
        0
    ]
