"""The same model for CP-SAT."""

import itertools

from ortools.sat.python import cp_model as cp

from structured_models.terms import (
    COMPARE,
    And,
    At,
    Cmp,
    If,
    Max,
    Not,
    Or,
    Sum,
    arguments_of,
    hi,
    lo,
    tasks_of,
    value,
)


class Oracle:
    def __init__(self, m):
        self.m, self.model, self.known = m, cp.CpModel(), {}
        self.vars = [
            self.model.NewIntVar(d[0], d[-1], "")
            if isinstance(d, range)
            else self.model.NewIntVarFromDomain(cp.Domain.FromValues(d), "")
            for d in m.domains
        ]
        for e in m.constraints:
            self.post(e)
        self.cost = None if (cost := m.cost()) is None else self.num(cost)

    def solver(self, seconds):
        solver = cp.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        return solver

    def solve(self, seconds):
        """Whether it is proved, and the best row."""
        if self.cost is not None:
            self.model.Minimize(self.cost)
        solver = self.solver(seconds)
        status = solver.Solve(self.model)
        row = [solver.Value(x) for x in self.vars] if status in (cp.OPTIMAL, cp.FEASIBLE) else None
        return status in (cp.OPTIMAL, cp.INFEASIBLE), row

    def rows(self, best, seconds, most):
        """Whether they are all, and some solutions that are as good as this one."""
        if self.cost is not None:
            self.model.ClearObjective()
            self.model.Add(self.cost == value(self.m.cost(), best))
        found, variables = set(), self.vars

        class Collector(cp.CpSolverSolutionCallback):
            def on_solution_callback(self):
                found.add(tuple(map(self.Value, variables)))
                if len(found) > most:
                    self.StopSearch()

        solver = self.solver(seconds)
        solver.parameters.enumerate_all_solutions = True
        return solver.Solve(self.model, Collector()) == cp.OPTIMAL and len(found) <= most, found

    def var(self, e):
        if not isinstance(e, int) and e.op == "var":
            return self.vars[e.data]
        x = self.model.NewIntVar(lo(e), hi(e), "")
        self.model.Add(x == self.num(e))
        return x

    def num(self, e):
        if isinstance(e, int):
            return e
        if e.op == "var":
            return self.vars[e.data]
        if id(e) not in self.known:
            self.known[id(e)] = e, self.make(e)
        return self.known[id(e)][1]

    def make(self, e):
        model, op, a = self.model, e.op, e.args
        if op == "lin":
            return sum(f * self.num(x) for f, x in zip(e.data[0], a, strict=False)) + e.data[1]
        if op == "count":
            return sum(self.num(Cmp("==", x, a[0])) for x in a[1:])
        if op == "at" and all(isinstance(x, int) for x in a[1:]):
            return sum(x * b for x, b in zip(a[1:], self.choices(a[0], e.data), strict=False))
        if op in ("//", "%"):
            whole, rest = a[0] // a[1], a[0] % a[1]
            q, r = model.NewIntVar(whole.lo, whole.hi, ""), model.NewIntVar(rest.lo, rest.hi, "")
            model.Add(self.num(a[0]) == a[1] * q + r)
            return q if op == "//" else r
        if op not in ("*", "abs", "max", "min", "at", "if"):
            return self.flag(e)
        x = model.NewIntVar(e.lo, e.hi, "")
        if op == "*":
            model.AddMultiplicationEquality(x, [self.var(a[0]), self.var(a[1])])
        if op == "abs":
            model.AddAbsEquality(x, self.var(a[0]))
        if op == "max":
            model.AddMaxEquality(x, list(map(self.var, a)))
        if op == "min":
            model.AddMinEquality(x, list(map(self.var, a)))
        if op == "at":
            for item, b in zip(a[1:], self.choices(a[0], e.data), strict=False):
                model.Add(x == self.num(item)).OnlyEnforceIf(b)
        if op == "if":
            model.Add(x == self.num(a[1])).OnlyEnforceIf(self.num(a[0]))
            model.Add(x == self.num(a[2])).OnlyEnforceIf(self.num(a[0]).Not())
        return x

    def choices(self, e, keys):
        if (key := (id(e), *keys)) not in self.known:
            flags, x = [self.model.NewBoolVar("") for _ in keys], self.var(e)
            for k, b in zip(keys, flags, strict=False):
                self.model.Add(x == k).OnlyEnforceIf(b), self.model.Add(x != k).OnlyEnforceIf(b.Not())
            self.model.AddExactlyOne(flags)
            self.known[key] = e, flags
        return self.known[key][1]

    def flag(self, e):
        model, op, a = self.model, e.op, e.args
        b = model.NewBoolVar("")
        if op in COMPARE or op == "in":
            term = Sum([a[0]]) - (0 if op == "in" else a[1])
            far = max(-term.lo, term.hi) + 1
            spans = {
                "==": [[0, 0]],
                "!=": [[-far, -1], [1, far]],
                "<": [[-far, -1]],
                "<=": [[-far, 0]],
                ">": [[1, far]],
                ">=": [[0, far]],
            }
            inside = cp.Domain.FromValues(e.data) if op == "in" else cp.Domain.FromIntervals(spans[op])
            outside = inside.complement().intersection_with(cp.Domain(-far, far))
            x = self.num(term) if term.args else self.var(term)
            x = self.var(term) if isinstance(x, int) else x
            model.AddLinearExpressionInDomain(x, inside).OnlyEnforceIf(b)
            model.AddLinearExpressionInDomain(x, outside).OnlyEnforceIf(b.Not())
        elif op in ("and", "or"):
            parts, whole = [self.num(x) for x in a], b
            if op == "or":
                parts, whole = [x.Not() for x in parts], b.Not()
            model.AddBoolAnd(parts).OnlyEnforceIf(whole), model.AddBoolOr([whole, *[x.Not() for x in parts]])
        elif op == "not":
            model.Add(b + self.num(a[0]) == 1)
        else:
            model.Add(b == self.num(self.spelled(e)))
        return b

    def spelled(self, e):
        op, a = e.op, e.args
        if op == "->":
            return Or(Not(a[0]), a[1])
        if op == "alldiff":
            return And(*[Cmp("!=", x, y) for x, y in itertools.combinations(a, 2)])
        if op == "table":
            some = Or(*[And(*[Cmp("==", x, y) for x, y in zip(a, row, strict=False)]) for row in sorted(e.data[0])])
            return some if e.data[1] else Not(some)
        if op == "circuit":  # the successors lie among the keys
            path = [a[0]]
            for _ in a[1:]:
                path.append(At(a, path[-1], e.data))
            return And(Cmp("==", path[-1], e.data[0]), *[Cmp("!=", x, e.data[0]) for x in path[:-1]])
        s, d, q, c = tasks_of(e, a)
        times = s if min(map(lo, q)) >= 0 else [*s, *[x + y for x, y in zip(s, d, strict=False)]]

        def load(t):
            return Sum([If(And(Cmp("<=", x, t), Cmp("<", t, x + y)), z, 0) for x, y, z in zip(s, d, q, strict=False)])

        return And(Cmp(">=", c, 0), *[load(t) <= c for t in times])

    def post(self, e):
        model, op, a = self.model, e.op, e.args
        if op in ("==", "<=", ">=", "!="):
            left, right = map(self.num, a)
            model.Add(
                left == right
                if op == "=="
                else left <= right
                if op == "<="
                else left >= right
                if op == ">="
                else left != right
            )
        elif op == "alldiff":
            model.AddAllDifferent(list(map(self.var, a)))
        elif op == "table":
            add = model.AddAllowedAssignments if e.data[1] else model.AddForbiddenAssignments
            add(list(map(self.var, a)), sorted(e.data[0]))
        elif op == "circuit":
            arcs = [(i, j, b) for i, x in enumerate(a) for j, b in enumerate(self.choices(x, e.data))]
            model.AddBoolAnd([b.Not() for i, j, b in arcs if i == j])
            model.AddCircuit([arc for arc in arcs if arc[0] != arc[1]])
        elif op == "subcircuit":
            model.AddCircuit([(i, j, b) for i, x in enumerate(a) for j, b in enumerate(self.choices(x, e.data))])
        elif op == "inverse":
            model.AddInverse(*arguments_of(e, list(map(self.var, a))))
        elif op == "automaton":
            model.AddAutomaton(list(map(self.var, a)), e.data[0], e.data[2], e.data[1])
        elif op == "no_overlap_2d":
            for (x, y, w, h), (u, v, p, q) in itertools.combinations(zip(*arguments_of(e, a), strict=False), 2):
                empty = [Cmp("<=", side, 0) for side in (w, h, p, q) if lo(side) <= 0]
                self.post(Or(x + w <= u, u + p <= x, y + h <= v, v + q <= y, *empty))
        elif op in ("no_overlap", "cumulative") and min(map(lo, tasks_of(e, a)[2])) >= 0:
            spans, demands = [], []
            s, d, q, c = tasks_of(e, a)
            for x, y, z in zip(s, d, q, strict=False):
                if isinstance(y, int) and y > 0:
                    spans.append(model.NewFixedSizeIntervalVar(self.var(x), y, ""))
                elif hi(y) > 0:
                    size = Max([y, 1])
                    parts = self.var(x), self.var(size), self.var(x + size), self.num(y > 0)
                    spans.append(model.NewOptionalIntervalVar(*parts, ""))
                else:
                    continue
                demands.append(z if isinstance(z, int) else self.var(z))
            if op == "no_overlap":
                model.AddNoOverlap(spans)
            else:
                model.Add(self.var(c) >= 0), model.AddCumulative(spans, demands, self.var(c))
        else:
            model.AddBoolOr([self.num(e)])
