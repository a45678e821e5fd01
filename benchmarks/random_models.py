"""Seeded random models of 10 to 40 variables, each stated as `.csp` text and for CP-SAT.

A model is hard near the point where its solutions run out, so constraints are added until they have taken about as
many bits of freedom as the variables had. Most are loose, since tight ones leave little to search. The tight ones fit
the witness; in half of the models the loose ones do too, so that there is sure to be a solution.
"""

from itertools import pairwise, product
from math import log2
from random import Random

from random_terms import Terms, listed


class RandomModel(Terms):
    """A method that adds a constraint returns a guess at the bits of freedom that it takes."""

    def __init__(self, seed: int) -> None:
        super().__init__(rng := Random(seed))
        self.lines: list[str] = []
        size = rng.randint(10, 40)
        if rng.random() < 0.3:
            self.circuit(rng.randint(5, 10))
        while len(self.variables) < size:
            low = rng.randint(-3, 0)
            domain = range(low, low + rng.choice([2, 6, 7, 8, 8, 9, 10, 10, 12, 12, 16]))
            self.lines.append(f"var x{len(self.variables)} in {domain[0]}..{domain[-1]}")
            self.variable(f"x{len(self.variables)}", domain, rng.choice(domain))

        self.optimizes, self.maximizes = rng.random() < 0.5, rng.random() < 0.5
        self.planted = rng.random() < 0.5
        freedom = sum(log2(len(variable.domain)) for variable in self.variables)
        bits = freedom * (rng.uniform(0.4, 0.8) if self.optimizes else rng.uniform(0.75, 1.05))
        tight = [self.equation, self.inequality, self.alldiff, self.logic, self.no_overlap, self.cumulative]
        loose = rng.choice([[self.table], [self.table, self.clause], [self.table, self.residue, self.clause]])
        share = rng.uniform(0.15, 0.45)
        for kinds, left in (rng.sample(tight, rng.randint(2, len(tight))), bits * share), (loose, bits * (1 - share)):
            while left > 0:
                left -= rng.choice(kinds)()
        if self.optimizes:
            self.objective()

    @property
    def text(self) -> str:
        return "\n".join([*self.lines, ""])

    def circuit(self, size: int) -> None:
        order = self.rng.sample(range(size), size)
        following = dict(pairwise([*order, order[0]]))
        steps = [self.variable(f"next[{city}]", range(size), following[city]) for city in range(size)]
        self.lines += [f"var next[{size}] in 0..{size - 1}", "circuit(next)"]
        arcs = [(a, b, self.model.new_bool_var("")) for a, b in product(range(size), repeat=2) if a != b]
        for a, b, used in arcs:
            self.model.add(steps[a].peer == b).only_enforce_if(used)
        self.model.add_circuit(arcs)

    def equation(self) -> float:
        total = self.linear(4, 8) if self.rng.random() < 0.4 else self.weighted([self.number(), self.number()], [1, -1])
        self.lines.append(f"{total.text} == {total.value}")
        self.model.add(total.peer == total.value)
        return 5

    def inequality(self) -> float:
        total = self.linear(3, 9)
        limit = total.value + self.rng.randint(0, 12)
        self.lines.append(f"{total.text} <= {limit}")
        self.model.add(total.peer <= limit)
        return 1

    def alldiff(self) -> float:
        taken, texts, peers = set(), [], []
        for variable in self.some(4, 9):
            offset = next(step for step in (0, 1, -1, 2, -2, 3, -3, 4, -4) if variable.value + step not in taken)
            taken.add(variable.value + offset)
            texts.append(f"{variable.text} + {offset}" if offset else variable.text)
            peers.append(variable.peer + offset)
        self.lines.append(f"alldiff({', '.join(texts)})")
        self.model.add_all_different(peers)
        return len(peers) ** 2 / 14

    def table(self) -> float:
        scope, allowed = self.some(2, 3 if self.rng.random() < 0.1 else 2), self.rng.random() < 0.5
        spared = tuple(variable.value for variable in scope) if self.planted else None
        every_row = list(product(*(variable.domain for variable in scope)))
        banned = set(self.rng.sample(every_row, len(every_row) // 3)) - {spared}
        rows = [row for row in every_row if (row in banned) != allowed]
        if not rows:
            return 0
        self.lines.append(f"({listed(scope)}) {'in' if allowed else 'not in'} {rows}")
        state = self.model.add_allowed_assignments if allowed else self.model.add_forbidden_assignments
        state([variable.peer for variable in scope], rows)
        return log2(3 / 2)

    def logic(self) -> float:
        condition = self.condition(self.rng.randint(1, 2))
        self.lines.append(condition.text if condition.value else f"not {condition.text}")
        self.model.add(condition.peer == condition.value)
        return 1.5

    def clause(self) -> float:
        literals = [self.compare(*self.some(2, 2), self.rng.choice(["<", ">="])), self.condition(0), self.condition(0)]
        if self.planted and not any(literal.value for literal in literals):
            return 0
        self.lines.append(" or ".join(literal.text for literal in literals))
        self.model.add_bool_or([literal.peer for literal in literals])
        return 0.25

    def residue(self) -> float:
        remainder = self.divided(self.linear(2, 3), 3)[1]
        banned = self.rng.choice([value for value in range(3) if not self.planted or value != remainder.value])
        self.lines.append(f"{remainder.text} != {banned}")
        self.model.add(remainder.peer != banned)
        return log2(3 / 2)

    def no_overlap(self) -> float:
        tasks = sorted({variable.value: variable for variable in self.some(3, 7)}.values(), key=lambda task: task.value)
        durations = [self.rng.randint(1, later.value - task.value) for task, later in pairwise(tasks)] + [2]
        self.lines.append(f"no_overlap([{listed(tasks)}], {durations})")
        pairs = zip(tasks, durations, strict=True)
        self.model.add_no_overlap([self.model.new_fixed_size_interval_var(task.peer, time, "") for task, time in pairs])
        return len(tasks) ** 2 / 7

    def cumulative(self) -> float:
        starts = self.some(4, 9)
        durations, demands = ([self.rng.randint(1, 4) for _ in starts] for _ in range(2))
        tasks = list(zip(starts, durations, demands, strict=True))
        capacity = max(
            sum(demand for start, time, demand in tasks if start.value <= moment.value < start.value + time)
            for moment in starts
        )
        self.lines.append(f"cumulative([{listed(starts)}], {durations}, {demands}, {capacity})")
        intervals = [self.model.new_fixed_size_interval_var(start.peer, time, "") for start, time, _ in tasks]
        self.model.add_cumulative(intervals, demands, capacity)
        return 2

    def objective(self) -> None:
        terms = [self.number() for _ in range(self.rng.randint(3, 10))]
        goal = self.weighted(terms, [self.rng.choice([-3, -2, -1, 1, 2, 5]) for _ in terms])
        penalty = 0
        for _ in range(self.rng.choice([0, 0, 3, 6])):
            wish, weight = self.condition(self.rng.randint(0, 1)), self.rng.randint(1, 9)
            self.lines.append(f"prefer {wish.text} weight {weight}")
            penalty += weight * (1 - wish.peer)
        if not self.maximizes:
            self.lines.append(f"minimize {goal.text}")
            self.model.minimize(goal.peer + penalty)
        else:
            self.lines.append(f"maximize {goal.text}")
            self.model.maximize(goal.peer - penalty)
