"""The general local search: a greedy start, and then rounds of excursions, annealing and weighting."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import count

from cspl.budget import Budget
from cspl.engine.core.chance import Chance
from cspl.engine.local import tuning
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Unsupported, bounds
from cspl.engine.local.model import Model
from cspl.engine.local.moves import selection
from cspl.engine.local.moves.cliques import Kempe
from cspl.engine.local.moves.neighborhood import Excursion
from cspl.engine.local.stepper import Stepper
from cspl.engine.problem import Assignment, Problem
from cspl.limits import without_collection
from cspl.network.intervals import TooLarge


class LocalSearch:
    """Rounds grow longer, and each begins at the best solution so far. Annealing lowers the cost plus the weighted
    violations. Weighting seeks any solution, or any that is cheaper than the best: it does better where the cost is
    a small count and the constraints are tight. Each gets work by its successes. Excursions come first.

    Raises `Unsupported` for a problem that it does not take.
    """

    def __init__(self, problem: Problem, seed: int, budget: Budget, start: Assignment | None = None) -> None:
        try:
            with without_collection():
                self.model = model = Model(problem, budget)
        except (TooLarge, RecursionError):
            raise Unsupported from None
        self.chance = chance = Chance(seed)
        self.graph = graph = Graph(model.layout, chance)
        number = model.layout.number
        self.neighborhoods = list(selection.neighborhoods(graph, chance, model, budget))
        if not self.neighborhoods:
            raise Unsupported
        # Where all that must hold is that some variables differ, any change of one that keeps that is a Kempe chain.
        self.keeps_to_chains = model.structure.only_differs and isinstance(self.neighborhoods[-1], Kempe)
        self.excursions = list(selection.excursions(graph, chance, model))
        self.stepper = Stepper(graph, chance, self.neighborhoods)
        self.variables = list(problem.domains)
        self.nodes = [model.number(variable) for variable in self.variables]
        self.limit = number[model.limit] if model.limit else 0
        self.least_cost = bounds(model.cost)[0]
        self.optimizes = not isinstance(model.cost, int)
        self.settable = [number[node] for node in model.settable]
        self.offer: tuple[Assignment, int] | None = None
        self.attempts = 0  # of moves
        self.hot = self.cold = 0.0  # temperatures that suit the changes which moves make in the cost
        self.heat = 1.0  # a factor on the first temperature of a round
        self.is_count = False  # most moves change the cost by 1, if at all
        # For annealing and for weighting, each kind of move's recent attempts, work and gains.
        self.records = {
            weighs: [[1.0, 1000.0, 0.0] for _ in range(self.stepper.kind_count)] for weighs in (False, True)
        }
        self._rounds = self._search(start or {})

    @property
    def work(self) -> int:
        return self.graph.work

    @property
    def cost(self) -> int | None:
        """Of the best solution so far."""
        return self.stepper.best_cost if self.stepper.found else None

    def solution(self) -> Assignment:
        return dict(zip(self.variables, self.stepper.best_values(self.nodes), strict=True))

    def advance(self, work: int) -> None:
        """Go on for about that much work, unless no solution can be better."""
        limit = self.work + work
        while self.work < limit and self.cost != self.least_cost:
            next(self._rounds)

    def take_up(self, solution: Assignment, cost: int) -> None:
        """A solution from elsewhere, at which the next round will begin if it is still the best."""
        self.offer = solution, cost

    def _search(self, start: Assignment) -> Iterator[None]:
        graph = self.graph
        layout = self.model.layout
        steps = [abs(factor) * layout.step_of(layout.number[term]) for factor, term in self.model.cost_terms]
        graph.penalty_weight = tuning.FIRST_PENALTY * max(steps, default=1.0)
        while not self.stepper.construct(tuning.STEP):
            yield
        if start:
            self._move_to(start)
        yield
        length = tuning.FIRST_ROUND + tuning.FIRST_ROUND_PER_VARIABLE * len(self.settable)
        for excursion in self.excursions:
            if not self.stepper.found and not excursion.needs_solution:
                yield from self._set_out(excursion, tuning.STEP)
        yield from self._find_first(length)
        merit = 0.0  # the part of the recent gains that weighting has made
        for round_number in count():
            own = length  # what is left for the graph's moves
            for excursion in self.excursions:
                if (yield from self._set_out(excursion, length)):
                    own = int(length * tuning.BESIDE_EXCURSION)
            costs = [self.stepper.best_cost]
            self._return_to_best()
            yield from self._anneal(own, round_number)
            costs.append(self.stepper.best_cost)
            if self.limit:
                self._return_to_best()
                least = tuning.WEIGHTING_FOR_COUNTS if self.is_count else tuning.LEAST_WEIGHTING
                yield from self._weigh(int(own * max(least, merit)))
            gains = costs[0] - self.stepper.best_cost
            merit = (merit + (costs[1] - self.stepper.best_cost) / max(1, gains)) / 2
            length = min(int(tuning.ROUND_GROWTH * length), tuning.LONGEST_ROUND)

    def _find_first(self, length: int) -> Iterator[None]:
        """A cost may lead to a solution where the violations alone do not: short routes are on time."""
        for round_number in count():
            self._return_to_best()
            if self.stepper.found:
                return
            yield from self._weigh(length)
            if self.optimizes and not self.stepper.found:
                yield from self._anneal(length, round_number)
            length = min(2 * length, tuning.LONGEST_ROUND)

    def _return_to_best(self) -> None:
        stepper = self.stepper
        if self.offer is not None and (self.cost is None or self.offer[1] < self.cost):
            self._move_to(self.offer[0])
        elif stepper.found:
            stepper.move_to(self.settable, stepper.best_values(self.settable))
        self.offer = None

    def _move_to(self, solution: Assignment) -> None:
        settings = self.model.settings_for(solution)
        self.stepper.move_to(list(settings), list(settings.values()))

    def _set_out(self, excursion: Excursion, work: int) -> Generator[None, None, bool]:
        """It begins again at the best solution whenever it stalls. Returns whether its facts are all that there is to
        the problem: it could make every decision, and its proposals were as good as they seemed."""
        graph, stepper, start = self.graph, self.stepper, self.graph.work
        while True:
            self._return_to_best()
            try:
                excursion.begin()
            except Unsupported:
                return False
            allowed, goes_on = work if excursion.is_whole else work * tuning.PARTIAL_EXCURSION, True
            while goes_on and graph.work - start < 2 * allowed:
                goes_on = excursion.run(tuning.STEP)
                if not stepper.found or excursion.best < stepper.best_cost:
                    settings = excursion.settings()
                    stepper.move_to(list(settings), list(settings.values()))
                yield
                if not stepper.found or excursion.best < stepper.best_cost:  # it leaves something out
                    return False
            if graph.work - start >= allowed:
                return excursion.is_whole

    def _weigh(self, work: int) -> Iterator[None]:
        """Seek a first solution, or else ever cheaper ones, with the limit on the cost as one more constraint."""
        graph, stepper = self.graph, self.stepper
        graph.cost_weight, graph.penalty_weight = 0.0, 1.0
        stepper.smooth_weights(0.0)
        stepper.growth, stepper.patience = 1.0, tuning.PATIENCE << self.chance.below(3)
        stepper.temperature = tuning.WEIGHTING_TEMPERATURE
        for each in self.neighborhoods:
            each.focus = tuning.WEIGHTING_FOCUS
        end, was_found = graph.work + work, stepper.found
        while graph.work < end and stepper.found == was_found:
            if stepper.found and graph.value(self.limit) >= stepper.best_cost:
                stepper.move_to([self.limit], [max(self.least_cost, stepper.best_cost - 1)])
            self._step(True)
            if stepper.root_count < tuning.STEP // 20:
                stepper.smooth_weights(tuning.WEIGHT_KEPT)
            yield
        if self.limit:
            stepper.move_to([self.limit], [bounds(self.model.limit)[1]])
        stepper.smooth_weights(0.0)

    def _anneal(self, work: int, round_number: int) -> Iterator[None]:
        graph, stepper = self.graph, self.stepper
        graph.cost_weight, stepper.patience = 1.0, 0
        height = max(1, graph.value(graph.cost) - self.model.floor)
        graph.guide_weight = tuning.GUIDE / (len(self.model.parts) * height)
        if round_number < 2:
            self._measure_temperatures()
        hot, cold = self.heat * min(self.hot, self.cold * tuning.RANGE), self.cold
        if self.keeps_to_chains:
            hot = self.heat * self.hot * tuning.CHAIN_HEAT
        before = graph.value(graph.cost)
        stepper.smooth_weights(0.0)
        graph.penalty_weight = (tuning.WALL if self.keeps_to_chains else tuning.PENALTY) * max(hot, self.hot / 10)
        stepper.growth, stepper.period = tuning.GROWTH, max(work // tuning.PERIODS, tuning.LEAST_PERIOD)
        for each in self.neighborhoods:
            each.focus = tuning.ANNEALING_FOCUS
        start = feasible_at = graph.work
        while (done := (graph.work - start) / work) < 1:
            cooled = done / tuning.QUENCH
            stepper.temperature = hot * (cold / hot) ** cooled if cooled < 1 else 0.0
            stepper.decay = tuning.DECAY if cooled < 1 and not self.keeps_to_chains else 0.0
            penalty_weight = graph.penalty_weight
            self._step(False)
            if graph.penalty_weight != penalty_weight or not graph.broken_count:  # it changes only while all hold
                feasible_at = graph.work
            elif graph.work - feasible_at > tuning.ASTRAY * work:
                self._return_to_best()
                feasible_at = graph.work
            yield
        # A round that ends near its start was too cool to leave, and one that ends well above was too hot to return.
        rise = graph.value(graph.cost) - before
        if -tuning.SAME * hot <= rise <= tuning.SAME * cold:
            self.heat = min(self.heat * tuning.HOTTER, tuning.HOTTEST)
        elif rise > 0:
            self.heat = max(self.heat / tuning.COOLER, tuning.COOLEST)

    def _measure_temperatures(self) -> None:
        changes = sorted(self.stepper.sample(tuning.SAMPLING)) or [1]
        self.is_count = changes[len(changes) // 2] <= 1
        self.hot = tuning.HOT * changes[len(changes) // 3]
        self.cold = min(self.hot / tuning.COOLING, tuning.COLD * changes[len(changes) // 20])

    def _step(self, weighs: bool) -> None:
        """Search a little. Then share the work among the kinds of move by what each has gained for it lately."""
        stepper = self.stepper
        records = self.records[weighs]
        odds = [
            ((gains + tuning.HOPE) / spent) ** tuning.GREED[weighs] * tries / spent for tries, spent, gains in records
        ]
        if self.keeps_to_chains and not self.graph.broken_count:
            odds[:-1] = [tuning.BESIDE_CHAINS * each for each in odds[:-1]]
        stepper.set_odds(odds)
        stepper.run(tuning.STEP)
        for record, (attempts, spent, gains) in zip(records, stepper.take_record(), strict=True):
            self.attempts += attempts
            if attempts:
                kept = tuning.KIND_MEMORY
                record[:] = kept * record[0] + attempts, kept * record[1] + spent, kept * record[2] + gains
