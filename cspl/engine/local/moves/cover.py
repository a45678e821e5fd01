"""Row weighting for a cover (Gao, Yao, Weise and Li, 2015)."""

from __future__ import annotations

from itertools import accumulate

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.model import Model
from cspl.engine.local.moves.neighborhood import Excursion


class RowWeighting(Excursion):
    """It keeps the chosen columns cheaper than the best cover. A step takes a column for a row that none covers, drops
    those that are missed least for their price, and makes the rows that are still uncovered heavier.

    A column's score is the weight that it alone covers if it is chosen, and else the weight that it would add.
    """

    def __init__(self, graph: Graph, chance: Chance, model: Model) -> None:
        memory: native.Memory = {}
        cover = model.structure.facts.cover
        if cover is None or not model.movable >= cover.prices.keys():
            raise Unsupported
        self.memory, self.graph, self.chance = memory, graph, chance
        self.count, self.row_count = len(cover.prices), len(cover.rows)
        self.is_whole = self.count == len(model.settable)
        self.nodes = [model.number(variable) for variable in cover.prices]
        self.price = native.longs_from(memory, list(cover.prices.values()))
        places = {variable: place for place, variable in enumerate(cover.prices)}
        self.columns = native.longs_from(memory, [places[variable] for row in cover.rows for variable in row])
        self.first_column = native.longs_from(memory, [0, *accumulate(map(len, cover.rows))])
        self._list_rows()
        self.weight, self.score = native.longs(memory, self.row_count), native.longs(memory, self.count)
        self.cover_count = native.longs(memory, self.row_count)
        self.coverers = native.longs(memory, self.row_count)  # their exclusive or, which names the last one
        self.uncovered, self.uncovered_place = (
            native.longs(memory, self.row_count),
            native.longs(memory, self.row_count),
        )
        self.chosen, self.chosen_place = native.longs(memory, self.count), native.longs(memory, self.count)
        self.flipped_at, self.in_best = native.longs(memory, self.count), native.ints(memory, self.count)
        self.uncovered_count = self.chosen_count = self.cost = self.steps = 0
        for row in range(self.row_count):
            self._mark(row, 1)
            self._reweigh(row)

    def _list_rows(self) -> bool:
        self.first_row = native.longs(self.memory, self.count + 1)
        self.rows = native.longs(self.memory, self.first_column[self.row_count])
        for place in range(self.first_column[self.row_count]):
            self.first_row[self.columns[place]] += 1
        for column in range(self.count):
            self.first_row[column + 1] += self.first_row[column]
        for row in range(self.row_count):
            for place in range(self.first_column[row], self.first_column[row + 1]):
                self.first_row[self.columns[place]] -= 1
                self.rows[self.first_row[self.columns[place]]] = row
        return True

    def begin(self) -> None:
        """The weights stay as they are, and so do the columns unless a better solution has come from elsewhere."""
        graph = self.graph
        if self.steps == 0 or graph.state[graph.cost] < self.best:
            for column in range(self.count):
                if graph.state[self.nodes[column]] != (self.chosen_place[column] > 0):
                    self._flip(column)
        self.best = graph.state[graph.cost]
        self.rest = self.best - sum([self.price[each] * graph.state[node] for each, node in enumerate(self.nodes)])

    def run(self, work: int) -> bool:
        limit = self.graph.work + work
        while self.graph.work < limit:
            self.steps += 1
            if self.uncovered_count == 0:
                self._keep_if_best()
                self._flip(self._least_missed(-1))
                continue
            column = self._most_wanted(self.uncovered[self.chance.below(self.uncovered_count)])
            self._flip(column)
            while self.chosen_count and self.rest + self.cost >= self.best:
                self._flip(self._least_missed(column))
            for place in range(self.uncovered_count):
                self._reweigh(self.uncovered[place])
        return True

    def settings(self) -> dict[int, int]:
        return {node: self.in_best[column] for column, node in enumerate(self.nodes)}

    def _keep_if_best(self) -> None:
        if self.rest + self.cost < self.best:
            self.best = self.rest + self.cost
            for column in range(self.count):
                self.in_best[column] = self.chosen_place[column] > 0
            self.graph.work += self.count

    def _most_wanted(self, row: int) -> int:
        """The best score for its price, and of equals the oldest; not one that was just dropped."""
        best, ratio = self.columns[self.first_column[row]], -1.0
        self.graph.work += 10 + self.first_column[row + 1] - self.first_column[row]
        for place in range(self.first_column[row], self.first_column[row + 1]):
            column = self.columns[place]
            own = self.score[column] / self.price[column]
            is_better = own > ratio or (own == ratio and self.flipped_at[column] < self.flipped_at[best])
            if is_better and self.flipped_at[column] + 1 + (self.steps & 1) < self.steps:
                best, ratio = column, own
        return best

    def _least_missed(self, spared: int) -> int:
        best, ratio = self.chosen[0], 1e300
        self.graph.work += 10 + self.chosen_count
        for place in range(self.chosen_count):
            column = self.chosen[place]
            own = self.score[column] / self.price[column]
            if column != spared and (own < ratio or (own == ratio and self.flipped_at[column] < self.flipped_at[best])):
                best, ratio = column, own
        return best

    def _flip(self, column: int) -> None:
        place, self.flipped_at[column] = self.chosen_place[column], self.steps  # counted from 1
        change, own = -1 if place else 1, self.score[column]
        if place:
            last = self.chosen[self.chosen_count - 1]
            self.chosen[place - 1], self.chosen_place[last] = last, place
            self.chosen_place[column] = 0
        else:
            self.chosen[self.chosen_count], self.chosen_place[column] = column, self.chosen_count + 1
        self.chosen_count += change
        self.cost += change * self.price[column]
        self.graph.work += 2 * (self.first_row[column + 1] - self.first_row[column])
        for place in range(self.first_row[column], self.first_row[column + 1]):
            row = self.rows[place]
            others = self.cover_count[row] - (change < 0)
            if others == 0:
                self._mark(row, -change)
                self._add_to_scores(row, -change * self.weight[row])
            elif others == 1:
                self.score[self.coverers[row] ^ (column if change < 0 else 0)] -= change * self.weight[row]
            self.cover_count[row] += change
            self.coverers[row] ^= column
        self.score[column] = own

    def _mark(self, row: int, change: int) -> None:
        """Note that the row is now uncovered (1), or covered (-1)."""
        if change > 0:
            self.uncovered[self.uncovered_count], self.uncovered_place[row] = row, self.uncovered_count
        else:
            last = self.uncovered[self.uncovered_count - 1]
            self.uncovered[self.uncovered_place[row]] = last
            self.uncovered_place[last] = self.uncovered_place[row]
        self.uncovered_count += change

    def _reweigh(self, row: int) -> None:
        self.weight[row] += 1
        self._add_to_scores(row, 1)

    def _add_to_scores(self, row: int, amount: int) -> None:
        self.graph.work += (self.first_column[row + 1] - self.first_column[row]) >> 1
        for place in range(self.first_column[row], self.first_column[row + 1]):
            self.score[self.columns[place]] += amount
