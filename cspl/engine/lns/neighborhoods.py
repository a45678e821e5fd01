"""Ways to choose the part of a solution that a move sets free, for any problem."""

from __future__ import annotations

from random import Random

from cspl.engine.lns.holding import Holding
from cspl.engine.lns.structure import FlatStructure
from cspl.engine.problem import Assignment
from cspl.network.evaluator import Code, make_chunk
from cspl.network.expression import Variable, bounds, variables_of

STEP_WORK = 500  # for one step of a choice, in Python


class LargeNeighborhood:
    """A subclass says what is `free`. All else of `held` keeps its value, unless it overrides `hold` too."""

    def __init__(self, structure: FlatStructure, holding: Holding, random: Random, held: list[int]) -> None:
        self.structure, self.holding, self.random, self.held = structure, holding, random, held

    def free(self, size: int, best: Assignment) -> set[int]:
        """About so many variables. The current solution is that of `holding`; `best` is one of the same cost."""
        raise NotImplementedError

    def hold(self, free: set[int]) -> None:
        self.holding.hold(self.held, free)

    def charge(self, steps: int) -> None:
        self.holding.store.work += STEP_WORK * steps


class Scattered(LargeNeighborhood):
    def free(self, size: int, best: Assignment) -> set[int]:
        return set(self.random.sample(self.held, size))


class Connected(LargeNeighborhood):
    """Variables that are near each other in the constraint graph."""

    def free(self, size: int, best: Assignment) -> set[int]:
        return self.around([self.structure.variable_of[self.random.choice(self.held)]], size)

    def around(self, seeds: list[Variable], size: int) -> set[int]:
        """Walks from those reached so far, each through defined variables to a decision."""
        scopes, decision_of, choice = self.structure.scopes, self.structure.decision_of, self.random.choice
        free = {decision_of[seed] for seed in seeds if seed in decision_of}
        reached, variable, steps = list(seeds), seeds[0], 0
        while len(free) < size and steps < 6 * size:
            steps += 1
            if variable in decision_of or not steps % 6:
                variable = choice(reached)
            if own := scopes.get(variable):
                variable = choice(min(choice(own), choice(own), key=len))
            if variable in decision_of and decision_of[variable] not in free:
                free.add(decision_of[variable])
                reached.append(variable)
        self.charge(2 * steps)
        return free.union(self.random.sample(self.held, max(0, size - len(free))))


class Costly(Connected):
    """Those around terms of the cost that are far above their least."""

    def __init__(self, structure: FlatStructure, holding: Holding, random: Random, held: list[int]) -> None:
        super().__init__(structure, holding, random, held)
        self.terms: dict[int, tuple[tuple[Variable, ...], Code]] = {}

    def free(self, size: int, best: Assignment) -> set[int]:
        random, seeds = self.random, list[Variable]()
        for _ in range(random.randint(1, 1 + size // 6)):
            places = random.choices(range(len(self.structure.cost_terms)), k=5)
            seeds += self.terms[max(places, key=lambda place: self._excess(place, best))][0]
            self.charge(8)
        return self.around(random.sample(seeds, min(len(seeds), size)), size)

    def _excess(self, place: int, best: Assignment) -> int:
        factor, term = self.structure.cost_terms[place]
        if place not in self.terms:
            scope = variables_of([term])
            self.terms[place] = scope, make_chunk(term, scope)
        scope, chunk = self.terms[place]
        self.charge(len(scope) // 4)
        return factor * (int(chunk([best[variable] for variable in scope])) - bounds(term)[factor < 0])


class Conditions(LargeNeighborhood):
    """All variables of a few conditions that are alike, such as some rolls or some days; or like parts of them."""

    def free(self, size: int, best: Assignment) -> set[int]:
        structure, random = self.structure, self.random
        free: set[int] = set()
        length, offset, parts = 0, random.random(), random.randint(2, 4)
        for _ in range(3 + size // 2):
            scopes = structure.scopes.get(structure.variable_of[random.choice(self.held)])
            if scopes and len(free) < size:
                candidates = random.choices(scopes, k=4 if length else 1)
                scope = min(candidates, key=lambda each: abs(len(each) - length))
                length, taken = length or len(scope), min(len(scope), size // parts + 1)
                first = int(offset * (len(scope) - taken + 1))
                free.update(filter(None, map(structure.decision_of.get, scope[first : first + taken])))
                self.charge(5)
        return free.union(random.sample(self.held, max(0, size - len(free))))


class Alike(LargeNeighborhood):
    """Those with a few values, or with values near each other: some bins, some colors, some stretches of time."""

    def free(self, size: int, best: Assignment) -> set[int]:
        random, held = self.random, self.held
        shift, parts = random.randrange(len(held)), random.randint(1, 4)
        ordered = sorted(held[shift:] + held[:shift], key=self.holding.current)
        self.charge(len(held) // 8)
        length = size // parts + 1
        firsts = [max(0, random.randrange(len(held)) - length // 2) for _ in range(parts)]
        return {x for first in firsts for x in ordered[first : first + length]}


def general(structure: FlatStructure, holding: Holding, random: Random) -> list[LargeNeighborhood]:
    """Where there are both, some hold all decisions, and some only the choices, which times and amounts then follow."""
    kinds: list[type[LargeNeighborhood]] = [Scattered, Connected, Conditions]
    if any(structure.flat.domains[x >> 1].size > 2 for x in structure.decisions):
        kinds.append(Alike)
    if len(structure.cost_terms) > 1:
        kinds.append(Costly)
    found = [kind(structure, holding, random, structure.decisions) for kind in kinds]
    if 1 < len(structure.choices) < len(structure.decisions):
        found += [kind(structure, holding, random, structure.choices) for kind in (Scattered, Connected, Alike)]
    return found
