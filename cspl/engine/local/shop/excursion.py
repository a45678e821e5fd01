"""The tabu search of a shop, as one set of moves among the others."""

from __future__ import annotations

from cspl.engine.core.chance import Chance
from cspl.engine.local import tuning
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.model import Model
from cspl.engine.local.moves.neighborhood import Excursion
from cspl.engine.local.shop.reading import Shop
from cspl.engine.local.shop.tabu import Tabu


class CriticalPath(Excursion):
    """Each beginning reads the shop afresh, since other moves may have changed durations and lags."""

    def __init__(self, graph: Graph, chance: Chance, model: Model) -> None:
        super().__init__()
        if not model.structure.tasks.number:
            raise Unsupported
        self.graph, self.chance, self.model = graph, chance, model

    def begin(self) -> None:
        shop = Shop(self.model, self.graph)
        self.graph.work += tuning.READING_WORK * (len(shop.operations) + len(shop.arcs))
        self.is_whole = len(shop.options) + len(shop.order) == len(self.model.settable)
        tenure, thrift = (each[self.chance.below(len(each))] for each in (tuning.TENURES, tuning.THRIFTS))
        self.tabu = Tabu(shop, self.chance, tenure, thrift)

    def run(self, work: int) -> bool:
        done = self.tabu.run(work)
        self.graph.work += done
        self.best = self.tabu.best
        return done >= work and self.tabu.steps - self.tabu.best_step < tuning.TABU_PATIENCE

    def settings(self) -> dict[int, int]:
        return self.tabu.settings()
