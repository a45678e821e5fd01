"""Each predicate, plain, reified and half-reified, against MiniZinc's meaning written out in Python."""

import itertools
import math
import operator
import re
from fractions import Fraction

import pytest

import cspl
from cspl.formats.flatzinc.calls import PREDICATES
from tests.formats.flatzinc.reading import read, solutions

# A variable's first letter gives its domain.
DOMAINS = {"i": range(-3, 4), "n": range(1, 4), "s": range(3), "d": range(-1, 2), "b": range(2)}
COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")}


def quotient(a, b):
    return math.trunc(Fraction(a, b))


def power(a, b):
    return a**b if b >= 0 else quotient(1, a**-b) if a else None


def apart(starts, sizes, strict, present=(1, 1)):
    """Of two boxes, with a pair of starts and of sizes for each axis."""
    gap = any(s[0] + d[0] <= s[1] or s[1] + d[1] <= s[0] for s, d in zip(starts, sizes, strict=True))
    return gap or not all(present) or (not strict and any(0 in pair for pair in sizes))


def fits(tasks, limit):
    return all(sum(r for s, d, r in tasks if s <= time < s + d) <= limit for time in range(-1, 6))


def cycle(successors, first):
    here, seen = first, set()
    while here not in seen:
        seen.add(here)
        here = successors[here - 1]
    return seen if here == first else set()


def is_subcircuit(*successors):
    visited = {node for node, following in enumerate(successors, 1) if following != node}
    return not visited or cycle(successors, min(visited)) == visited


CASES = {
    **{f"int_{name}(i1,i2)": test for name, test in COMPARISONS.items()},
    **{f"bool_{name}(b1,b2)": test for name, test in COMPARISONS.items()},
    **{f"int_lin_{n}([2,-3],[i1,i2],1)": lambda a, b, t=t: t(2 * a - 3 * b, 1) for n, t in COMPARISONS.items()},
    **{f"int_lin_{n}([-1,1],[i1,i2],2)": lambda a, b, t=t: t(b - a, 2) for n, t in COMPARISONS.items()},
    **{f"bool_lin_{n}([2,-1],[b1,b2],i3)": lambda a, b, c, t=t: t(2 * a - b, c) for n, t in COMPARISONS.items()},
    "int_plus(i1,i2,i3)": lambda a, b, c: a + b == c,
    "int_minus(i1,i2,i3)": lambda a, b, c: a - b == c,
    "int_times(i1,i2,i3)": lambda a, b, c: a * b == c,
    "int_div(i1,i2,i3)": lambda a, b, c: b != 0 and quotient(a, b) == c,
    "int_div(i1,-2,i2)": lambda a, c: quotient(a, -2) == c,
    "int_div(n1,s2,i3)": lambda a, b, c: b != 0 and a // b == c,
    "int_div(3,0,i1)": lambda c: False,
    "int_mod(i1,i2,i3)": lambda a, b, c: b != 0 and a - b * quotient(a, b) == c,
    "int_mod(-7,i1,i2)": lambda b, c: b != 0 and -7 - b * quotient(-7, b) == c,
    "int_pow(i1,i2,i3)": lambda a, b, c: power(a, b) == c,
    "int_pow(0,i1,i2)": lambda b, c: power(0, b) == c,
    "int_pow_fixed(i1,-3,i2)": lambda a, c: power(a, -3) == c,
    "int_min(i1,i2,i3)": lambda a, b, c: min(a, b) == c,
    "int_max(i1,i2,i3)": lambda a, b, c: max(a, b) == c,
    "int_abs(i1,i2)": lambda a, b: abs(a) == b,
    "array_int_minimum(i1,[i2,1,d3])": lambda m, a, b: m == min(a, 1, b),
    "array_int_maximum(i1,[i2,1,d3])": lambda m, a, b: m == max(a, 1, b),
    "array_int_element(i1,[3,-1],i2)": lambda i, r: (i, r) in [(1, 3), (2, -1)],
    "array_var_int_element(i1,[d2,2],i3)": lambda i, a, r: (i, r) in [(1, a), (2, 2)],
    "array_bool_element(i1,[true,false],b2)": lambda i, r: (i, r) in [(1, 1), (2, 0)],
    "array_var_bool_element(i1,[b2,true],b3)": lambda i, a, r: (i, r) in [(1, a), (2, 1)],
    "set_in(i1,{-2,0,1})": lambda a: a in (-2, 0, 1),
    "set_in(i1,-1..2)": lambda a: -1 <= a <= 2,
    "set_in(i1,{})": lambda a: False,
    "bool2int(b1,i2)": operator.eq,
    "bool_not(b1,b2)": operator.ne,
    "bool_xor(b1,b2)": operator.ne,
    "bool_and(b1,b2)": operator.and_,
    "bool_or(b1,b2)": operator.or_,
    "bool_clause([b1,b2],[b3])": lambda a, b, c: a or b or not c,
    "bool_clause([],[])": lambda: False,
    "array_bool_and([b1,b2,true])": operator.and_,
    "array_bool_or([b1,b2,false])": operator.or_,
    "array_bool_xor([b1,b2,true,b3,b4])": lambda *bits: sum(bits) % 2 == 0,
    "all_different([n1,n2,2])": lambda a, b: len({a, b, 2}) == 3,
    "fzn_all_different_int([n1,n2,n3])": lambda *values: len(set(values)) == 3,
    "table_int([n1,n2],[1,2,3,3])": lambda *row: row in [(1, 2), (3, 3)],
    "cspl_table([n1,n2],[])": lambda *row: False,
    "cspl_table_bool([b1,b2],[true,false])": lambda *row: row == (1, 0),
    "cspl_regular([s1,s2,s3],2,[1,2,1,0],1,{1})": lambda *word: word in [(1, 1, 1), (2, 1, 1), (1, 2, 1)],
    "cspl_regular_nfa([s1,s2],2,[{1,2},1..1,{},{}],1,2..2)": lambda a, b: a > 0 and b == 1,
    "cspl_circuit([n1,n2,n3],1)": lambda *successors: len(cycle(successors, 1)) == 3,
    "cspl_circuit([s1],0)": lambda a: False,
    "cspl_subcircuit([n1,n2,n3],1)": is_subcircuit,
    "cspl_connected([2],[3],[b1,b2],2,[b3])": lambda a, b, edge: a + b == 1 + edge,
    "cspl_inverse([s1,s2],1,[n3,n4],0)": lambda *values: values in [(0, 1, 1, 2), (1, 0, 2, 1)],
    "fzn_cumulative([s1,s2],[s3,2],[1,s4],2)": lambda a, b, d, r: fits([(a, d, 1), (b, 2, r)], 2),
    "cspl_cumulative_opt([b1,true],[s2,s3],[2,2],[2,1],s4)": lambda p, a, b, c: fits([(a, 2, 2 * p), (b, 2, 1)], c),
    "fzn_disjunctive([s1,s2],[d3,2])": lambda a, b, d: d >= 0 and apart([(a, b)], [(d, 2)], False),
    "fzn_disjunctive_strict([s1,s2],[d3,2])": lambda a, b, d: d >= 0 and apart([(a, b)], [(d, 2)], True),
    "cspl_disjunctive_opt([b1,true],[s2,s3],[s4,2])": lambda p, a, b, d: apart([(a, b)], [(d, 2)], False, [p]),
    "cspl_disjunctive_strict_opt([b1,true],[s2,s3],[s4,2])": lambda p, a, b, d: apart([(a, b)], [(d, 2)], True, [p]),
    "fzn_diffn([s1,0],[s2,0],[d3,2],[d4,2])": lambda x, y, w, h: apart([(x, 0), (y, 0)], [(w, 2), (h, 2)], True),
    "diffn_nonstrict([s1,0],[s2,0],[d3,3],[1,2])": lambda x, y, w: apart([(x, 0), (y, 0)], [(w, 3), (1, 2)], False),
    "fzn_count_eq([n1,s2,2],n3,s4)": lambda a, b, value, count: [a, b, 2].count(value) == count,
    "global_cardinality([n1,n2],[1,3],[s3,s4])": lambda a, b, *counts: counts == ([a, b].count(1), [a, b].count(3)),
    "global_cardinality([n1],[1,2,3],[b2,b3,b4])": lambda a, *counts: counts == (a == 1, a == 2, a == 3),
    "global_cardinality_low_up([n1,n2,n3],[1,2],[1,0],[1,1])": lambda *xs: xs.count(1) == 1 >= xs.count(2),
    "cspl_bin_packing_load([s1,n2],1,[n3,n4],[2,1])": lambda *v: v in [(2, 1, 1, 2), (1, 2, 2, 1), (0, 3, 2, 2)],
    "cspl_bin_packing_capa([1,3],0,[s1,s2],[2,1])": lambda *bins: bins in [(1, 0), (1, 1)],
}
SUFFIXES = {"": lambda truth: truth, "_reif": lambda truth, flag: truth == flag, "_imp": operator.ge}


def test_every_predicate_has_a_case():
    assert {call.split("(")[0].removeprefix("fzn_") for call in CASES} == PREDICATES.keys()


def declared(names):
    ranges = {name: DOMAINS[name[0]] for name in names}
    types = {name: "bool" if name[0] == "b" else f"{each[0]}..{each[-1]}" for name, each in ranges.items()}
    return "".join(f"var {types[name]}: {name} :: output_var;\n" for name in names)


@pytest.mark.parametrize("call", CASES)
def test_a_predicate_has_minizincs_meaning(call):
    name, arguments = call[:-1].split("(")
    own = re.findall(r"\b[a-z]\d\b", arguments)
    for suffix, agrees in SUFFIXES.items():
        names = [*own, "b9"] if suffix else own
        network = read(f"{declared(names)}constraint {name}{suffix}({arguments}{',b9' * bool(suffix)});solve satisfy;")
        rows = itertools.product(*(DOMAINS[each[0]] for each in names))
        expected = [row for row in rows if agrees(bool(CASES[call](*row[: len(own)])), *row[len(own) :])]
        assert solutions(network, *names) == expected
        assert cspl.count(network) == len(expected)


@pytest.mark.parametrize(
    ("call", "test"),
    [
        ("bool_and(b1,b2,b3)", operator.and_),
        ("bool_or(b1,b2,b3)", operator.or_),
        ("bool_xor(b1,b2,b3)", operator.xor),
        ("array_bool_and([b1,b2],b3)", operator.and_),
        ("array_bool_or([b1,b2],b3)", operator.or_),
    ],
)
def test_a_connective_is_reified_by_its_last_argument(call, test):
    names = ["b1", "b2", "b3"]
    network = read(f"{declared(names)}constraint {call};solve satisfy;")
    assert solutions(network, *names) == [(a, b, test(a, b)) for a in (0, 1) for b in (0, 1)]


def test_a_domain_annotation_makes_a_table_of_the_same_solutions():
    names = ["s1", "n2", "i3"]
    plain, tabled = (
        read(f"{declared(names)}constraint int_lin_eq([3,1,-2],[s1,n2,i3],4){annotation};solve satisfy;")
        for annotation in ("", ":: domain")
    )
    assert tabled.constraints[0].expression.operator == "table"
    assert solutions(tabled, *names) == solutions(plain, *names) != []
