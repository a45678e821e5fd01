#!/usr/bin/env python3
"""CP-SAT as a MiniZinc solver, with its own global constraints.

The time limit and `solveTime` leave out this translation.
"""

import argparse
import operator
import re

import flatzinc
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import Domain, LinearExpr

WIDE = 2**31 - 1
OPPOSITE = {"eq": operator.ne, "ne": operator.eq, "le": operator.gt, "lt": operator.ge}
model, literals = cp_model.CpModel(), {}


def variable(name, ranges, is_bool):
    return (
        model.new_bool_var(name)
        if is_bool
        else model.new_int_var_from_domain(Domain.from_intervals(ranges or [[-WIDE, WIDE]]), name)
    )


def var(x):
    return model.new_constant(x) if isinstance(x, int) else x


def reified(holds, if_true, if_false):
    model.add(if_true).only_enforce_if(var(holds))
    model.add(if_false).only_enforce_if(~var(holds))


def clause(items, holds):
    if isinstance(holds, int) and holds:
        return model.add_bool_or(items)
    model.add_bool_or(items).only_enforce_if(var(holds))
    model.add_bool_and([~x for x in items]).only_enforce_if(~var(holds))
    return None


def equals(x, value):
    if (x.index, value) not in literals:
        literals[x.index, value] = holds = model.new_bool_var("")
        reified(holds, x == value, x != value)
    return literals[x.index, value]


def interval(start, length):
    if isinstance(length, int):
        return model.new_fixed_size_interval_var(start, length, "")
    return model.new_interval_var(start, length, model.new_int_var(-WIDE, WIDE, ""), "")


def constraint(name, a):
    if match := re.fullmatch(r"(?:int|bool)_(lin_)?(eq|ne|le|lt)(_reif)?", name):
        left, right = (LinearExpr.weighted_sum(a[1], a[0]), a[2]) if match[1] else a[:2]
        relation = getattr(operator, match[2])(left, right)
        return reified(a[-1], relation, OPPOSITE[match[2]](left, right)) if match[3] else model.add(relation)
    match name:
        case "bool2int":
            model.add(a[0] == a[1])
        case "bool_not":
            model.add(a[0] + a[1] == 1)
        case "bool_xor":
            reified(a[2], a[0] != a[1], a[0] == a[1]) if len(a) == 3 else model.add(a[0] != a[1])
        case "array_bool_xor":
            model.add_bool_xor([var(x) for x in a[0]])
        case "bool_clause" | "bool_clause_reif":
            clause([var(x) for x in a[0]] + [~var(x) for x in a[1]], a[2] if a[2:] else 1)
        case "array_bool_or" | "bool_or":
            clause([var(x) for x in (a[0] if len(a) == 2 else a[:2])], a[-1])
        case "array_bool_and" | "bool_and":
            clause([~var(x) for x in (a[0] if len(a) == 2 else a[:2])], ~var(a[-1]))
        case "array_int_element" | "array_bool_element" | "array_var_int_element" | "array_var_bool_element":
            model.add_element(var(a[0]) - 1, a[1], a[2])
        case "int_plus":
            model.add(a[0] + a[1] == a[2])
        case "int_abs":
            model.add_abs_equality(a[1], a[0])
        case "int_times":
            model.add_multiplication_equality(a[2], a[:2])
        case "int_div":
            model.add_division_equality(a[2], a[0], a[1])
        case "int_mod":
            model.add_modulo_equality(a[2], a[0], a[1])
        case "int_max":
            model.add_max_equality(a[2], a[:2])
        case "int_min":
            model.add_min_equality(a[2], a[:2])
        case "array_int_maximum":
            model.add_max_equality(a[0], a[1])
        case "array_int_minimum":
            model.add_min_equality(a[0], a[1])
        case "set_in" | "set_in_reif":
            holds, inside = var(a[2] if a[2:] else 1), Domain.from_intervals(a[1])
            model.add_linear_expression_in_domain(var(a[0]), inside).only_enforce_if(holds)
            model.add_linear_expression_in_domain(var(a[0]), inside.complement()).only_enforce_if(~holds)
        case "fzn_all_different_int":
            model.add_all_different(a[0])
        case "fzn_cumulative":
            model.add_cumulative(list(map(interval, a[0], a[1])), a[2], a[3])
        case "fzn_disjunctive_strict":
            model.add_no_overlap(list(map(interval, a[0], a[1])))
        case "fzn_diffn":
            model.add_no_overlap_2d(list(map(interval, a[0], a[2])), list(map(interval, a[1], a[3])))
        case "flat_table":
            model.add_allowed_assignments(a[0], [a[1][i : i + len(a[0])] for i in range(0, len(a[1]), len(a[0]))])
        case "flat_regular":
            moves = [(i // a[1] + 1, i % a[1] + 1, to) for i, to in enumerate(a[2]) if to]
            model.add_automaton(a[0], a[3], [v for low, high in a[4] for v in range(low, high + 1)], moves)
        case "flat_inverse":
            for f, first, g, other in ((a[0], a[1], a[2], a[3]), (a[2], a[3], a[0], a[1])):
                for i, x in enumerate(f):
                    model.add_linear_constraint(x, other, other + len(g) - 1)
                    for j, y in enumerate(g):
                        model.add_implication(equals(var(x), j + other), equals(var(y), i + first))
        case "flat_circuit":
            nodes = range(len(a[0]))
            model.add_circuit([(i, j, equals(var(a[0][i]), j + a[1])) for i in nodes for j in nodes if i != j or a[2]])
        case _:
            raise SystemExit(f"unsupported constraint: {name}")
    return None


parser = argparse.ArgumentParser()
parser.add_argument("file")
parser.add_argument("-t", type=int, default=10**9)
parser.add_argument("-p", type=int, default=1)
arguments, _ = parser.parse_known_args()
goal, objective, outputs = flatzinc.read(arguments.file, variable, constraint)
if objective is not None:
    getattr(model, goal)(objective)
solver = cp_model.CpSolver()
solver.parameters.num_workers, solver.parameters.max_time_in_seconds = arguments.p, arguments.t / 1000
status = solver.solve(model)
if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
    flatzinc.show(outputs, solver.value)
ending = {
    cp_model.INFEASIBLE: "=====UNSATISFIABLE=====",
    cp_model.UNKNOWN: "=====UNKNOWN=====",
    cp_model.MODEL_INVALID: "=====ERROR=====",
}
print("==========" if status == cp_model.OPTIMAL and objective is not None else ending.get(status, ""))
print(f"%%%mzn-stat: solveTime={solver.wall_time}\n%%%mzn-stat-end")
