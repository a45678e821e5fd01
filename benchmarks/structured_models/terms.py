"""Terms, and their values by definitions that share nothing with cspl."""

import itertools


class Term:
    """A term that is defined everywhere, with bounds."""

    __hash__ = object.__hash__

    def __init__(self, op, args=(), data=None, lo=0, hi=1):
        self.op, self.args, self.data, self.lo, self.hi = op, list(args), data, lo, hi

    def __add__(self, o):
        return lin([(1, self), (1, o)])

    __radd__ = __add__

    def __sub__(self, o):
        return lin([(1, self), (-1, o)])

    def __rsub__(self, o):
        return lin([(-1, self), (1, o)])

    def __neg__(self):
        return lin([(-1, self)])

    def __mul__(self, o):
        if isinstance(o, int):
            return lin([(o, self)])
        corners = [a * b for a in (self.lo, self.hi) for b in (o.lo, o.hi)]
        return Term("*", [self, o], None, min(corners), max(corners))

    __rmul__ = __mul__

    def __floordiv__(self, k):
        return Term("//", [self, k], None, *sorted([self.lo // k, self.hi // k]))

    def __mod__(self, k):
        return Term("%", [self, k], None, min(0, k + 1), max(0, k - 1))

    def __abs__(self):
        return Term("abs", [self], None, 0, max(-self.lo, self.hi))

    def __eq__(self, o):
        return Term("==", [self, o])

    def __ne__(self, o):
        return Term("!=", [self, o])

    def __le__(self, o):
        return Term("<=", [self, o])

    def __lt__(self, o):
        return Term("<", [self, o])

    def __ge__(self, o):
        return Term(">=", [self, o])

    def __gt__(self, o):
        return Term(">", [self, o])

    def __bool__(self):
        raise TypeError("a term has no truth")


def lo(e):
    return e if isinstance(e, int) else e.lo


def hi(e):
    return e if isinstance(e, int) else e.hi


def lin(pairs):
    args, factors, constant = [], [], 0
    for factor, e in pairs:
        if isinstance(e, int):
            constant += factor * e
        elif e.op == "lin":
            args += e.args
            factors += [factor * each for each in e.data[0]]
            constant += factor * e.data[1]
        else:
            args.append(e), factors.append(factor)
    ends = [sorted([f * a.lo, f * a.hi]) for f, a in zip(factors, args, strict=False)]
    return Term(
        "lin", args, (factors, constant), constant + sum(a for a, _ in ends), constant + sum(b for _, b in ends)
    )


def Sum(es):
    return lin([(1, e) for e in es])


def Dot(fs, es):
    return lin(zip(fs, es, strict=False))


def Max(es):
    return Term("max", es, None, max(map(lo, es)), max(map(hi, es)))


def Min(es):
    return Term("min", es, None, min(map(lo, es)), min(map(hi, es)))


def At(items, index, keys=None):
    return Term("at", [index, *items], list(keys or range(len(items))), min(map(lo, items)), max(map(hi, items)))


def If(c, a, b):
    return Term("if", [c, a, b], None, min(lo(a), lo(b)), max(hi(a), hi(b)))


def Count(es, v):
    return Term("count", [v, *es], None, 0, len(es))


def And(*es):
    return Term("and", es)


def Or(*es):
    return Term("or", es)


def Not(e):
    return Term("not", [e])


def Imp(a, b):
    return Term("->", [a, b])


def Cmp(op, a, b):
    return Term(op, [a, b])


def In(e, values):
    return Term("in", [e], sorted(set(values)))


def Table(es, rows, allowed=True):
    return Term("table", es, (set(map(tuple, rows)), allowed))


def Alldiff(es):
    return Term("alldiff", es)


def Circuit(es, keys):
    return Term("circuit", es, list(keys))


def Subcircuit(es, keys):
    return Term("subcircuit", es, list(keys))


def Inverse(forward, backward):
    return Term("inverse", [*forward, *backward], len(forward))


def Automaton(es, start, moves, ends):
    return Term("automaton", es, (start, sorted(moves), sorted(ends)))


def NoOverlap2d(xs, ys, widths, heights):
    return Term("no_overlap_2d", [*xs, *ys, *widths, *heights], len(xs))


def NoOverlap(s, d):
    return Term("no_overlap", [*s, *d], len(s))


def Cumulative(s, d, q, c):
    return Term("cumulative", [*s, *d, *q, c], len(s))


COMPARE = {"==": int.__eq__, "!=": int.__ne__, "<": int.__lt__, "<=": int.__le__, ">": int.__gt__, ">=": int.__ge__}


def tasks_of(e, a):
    n = e.data
    return (a[:n], a[n:], [1] * n, 1) if e.op == "no_overlap" else (a[:n], a[n : 2 * n], a[2 * n : 3 * n], a[-1])


def arguments_of(e, a):
    """The lists of equal length that a global's operands were joined from."""
    return [a[first : first + e.data] for first in range(0, len(a), e.data)]


def value(e, row):
    if isinstance(e, int):
        return e
    op = e.op
    if op == "var":
        return row[e.data]
    a = [value(each, row) for each in e.args]
    if op == "lin":
        return e.data[1] + sum(f * x for f, x in zip(e.data[0], a, strict=False))
    if op in COMPARE:
        return int(COMPARE[op](*a))
    if op == "*":
        return a[0] * a[1]
    if op == "//":
        return a[0] // a[1]
    if op == "%":
        return a[0] % a[1]
    if op == "abs":
        return abs(a[0])
    if op in ("max", "or"):
        return max(a)
    if op in ("min", "and"):
        return min(a)
    if op == "not":
        return 1 - a[0]
    if op == "->":
        return int(a[0] <= a[1])
    if op == "at":
        return a[1 + e.data.index(a[0])]
    if op == "if":
        return a[1] if a[0] else a[2]
    if op == "count":
        return a[1:].count(a[0])
    if op == "in":
        return int(a[0] in e.data)
    if op == "table":
        return int((tuple(a) in e.data[0]) == e.data[1])
    if op == "alldiff":
        return int(len(set(a)) == len(a))
    return int(holds(e, a))


def holds(e, a):
    """Whether a global holds for the values of its operands."""
    op = e.op
    if op in ("circuit", "subcircuit"):
        step = {key: x for key, x in zip(e.data, a, strict=False) if op == "circuit" or key != x}
        here = first = next(iter(step), None)
        seen = set()
        while here in step and here not in seen:
            seen.add(here)
            here = step[here]
        return here == first and len(seen) == len(step)
    if op == "inverse":
        forward, backward = arguments_of(e, a)
        return set(enumerate(forward)) == {(x, j) for j, x in enumerate(backward)}
    if op == "automaton":
        start, moves, ends = e.data
        states = {start}
        for x in a:
            states = {after for state, label, after in moves if state in states and label == x}
        return not states.isdisjoint(ends)
    if op == "no_overlap_2d":
        return not any(
            max(x, u) < min(x + w, u + p) and max(y, v) < min(y + h, v + q)
            for (x, y, w, h), (u, v, p, q) in itertools.combinations(zip(*arguments_of(e, a), strict=False), 2)
        )
    s, d, q, c = tasks_of(e, a)
    times = {*s, *(x + y for x, y in zip(s, d, strict=False))}
    return int(c >= 0 and all(sum(z for x, y, z in zip(s, d, q, strict=False) if x <= t < x + y) <= c for t in times))
