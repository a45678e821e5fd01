"""A genetic algorithm: breed a population of assignments by selection, crossover and mutation.

The fewer its conflicts, the fitter an assignment. Blind mutation alone seldom removes the last few, so most mutations
are aimed: a variable in conflict takes its best value.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cspl.classic.events import Bred
from cspl.classic.local.search import LocalSearch
from cspl.network.evaluator import Values

POPULATION = 12
TOURNAMENT = 2
STAGNATION = 15  # generations without a fitter individual, after which it starts afresh
BLIND_MUTATIONS = 0.1  # their share
MUTATED_CHILDREN = 0.3  # in the textbook's version


class Individual(NamedTuple):
    conflicts: int
    genes: Values


class Genetic(LocalSearch):
    def textbook_walk(self) -> Iterator[None]:
        """Parents are drawn in proportion to their fitness, and a child now and then has one random value changed."""
        population = [self._current()]
        yield from self._fill(population)
        while True:
            fitness, children = [1 / (1 + each.conflicts) for each in population], []
            for _ in population:
                mother, father = self.rng.choices(population, fitness, k=2)
                self.restart(self._crossover(mother.genes, father.genes))
                yield
                if self.rng.random() < MUTATED_CHILDREN:
                    self.move(variable := self.rng.randrange(len(self.domains)), self.some_value(variable))
                    yield
                children.append(self._current())
            population = children

    def walk(self) -> Iterator[None]:
        population = [self._current()]
        while True:
            yield from self._fill(population)
            stagnant = 0
            while stagnant < STAGNATION:
                fittest = min(population)
                children = [fittest]
                while len(children) < POPULATION:
                    yield from self._breed(self._select(population), self._select(population))
                    children.append(self._current())
                stagnant = 0 if min(children).conflicts < fittest.conflicts else stagnant + 1
                population = children
            # By now all are alike, and crossover has nothing new to give.
            self.statistics.conflicts += 1
            population = []

    def _fill(self, population: list[Individual]) -> Iterator[None]:
        while len(population) < POPULATION:
            self.restart(self.random_assignment())
            yield
            population.append(self._current())

    def _breed(self, mother: Values, father: Values) -> Iterator[None]:
        """Make a child the current assignment."""
        self.restart(self._crossover(mother, father))
        yield
        for _ in range(self.rng.randint(1, 2 + len(mother) // 4)):
            self._mutate()
            yield

    def _select(self, population: list[Individual]) -> Values:
        """The fittest of a few, drawn at random."""
        return min(self.rng.sample(population, TOURNAMENT)).genes

    def _crossover(self, mother: Values, father: Values) -> Values:
        cut = self.rng.randint(1, max(1, len(mother) - 1))  # each parent gives something
        self.tell(Bred(mother, father, cut))
        return [*mother[:cut], *father[cut:]]

    def _mutate(self) -> None:
        variable = self.conflicts.culprit(self.rng)
        blind = self.rng.random() < BLIND_MUTATIONS
        self.move(variable, self.some_value(variable) if blind else self.best_value(variable))

    def _current(self) -> Individual:
        return Individual(self.conflicts.total, tuple(self.conflicts.values))
