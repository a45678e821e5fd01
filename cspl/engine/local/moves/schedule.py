"""Moves on the order of tasks. Their start times follow from it, and are never moved themselves."""

from __future__ import annotations

from array import array
from itertools import accumulate

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.model import Model
from cspl.engine.local.moves.neighborhood import Neighborhood
from cspl.engine.local.moves.timetable import Timetable
from cspl.network.expression import bounds

OVERTAKE, SHIFT, SWAP, REASSIGN, REBUILD, WAIT = range(6)
FIRST_KINDS = 3  # where tasks share resources, these are followed by a justification
MOST_TRIALS = 24  # values of one option


class TaskList(Neighborhood):
    """The state is a list of the tasks, in which each comes after its predecessors, and for each a release time, which
    is its earliest unless waiting can pay. A move changes a copy of both. The options of a task are the variables that
    decide what room it needs, such as its machine."""

    def __init__(self, graph: Graph, chance: Chance, model: Model) -> None:
        super().__init__(graph, chance, WAIT + model.structure.may_wait)
        memory: native.Memory = {}
        tasks = model.structure.tasks
        self.memory, self.timetable, self.count = memory, Timetable(graph, model), len(tasks.number)
        self.overrun, self.may_wait = model.layout.number[model.overrun], model.structure.may_wait
        self.order = native.longs_from(memory, _longest_tails_first(model))
        self.release = native.longs(memory, self.count + 1)
        self.blocker, self.place = native.longs(memory, self.count + 1), native.longs(memory, self.count + 1)
        self.new_order, self.new_release = native.longs(memory, self.count), native.longs(memory, self.count + 1)
        self.stayed = native.longs(memory, self.count)
        self.marked = native.ints(memory, self.count + 1)  # for the tasks that move together
        self.undecided = native.ints(memory, self.count + 1)  # for those whose options are to be chosen afresh
        self.task_of = native.ints(memory, graph.count)  # by the node of its start or of an option
        self.is_input = native.ints(memory, graph.count)
        options: list[list[int]] = [[] for _ in tasks.uses]
        for variable in tasks.inputs:
            self.is_input[model.number(variable)] = 1
        for variable, user in model.structure.options.items():
            options[user].append(model.number(variable))
            self.task_of[model.number(variable)] = user
        self.options = native.longs_from(memory, [option for own in options for option in own])
        self.first_option = native.longs_from(memory, [0, *accumulate(map(len, options))])
        for task in range(1, self.count + 1):
            self.task_of[self.timetable.node[task]] = task
            self.release[task] = self.graph.low[self.timetable.node[task]]
        self.constructed = False
        is_shared = not all(resource.is_machine for resource in tasks.schedule.placeable)
        self.justifies = is_shared and not self.may_wait and not any(tasks.exclusions)
        self.mirror = Timetable(graph, model, True) if self.justifies else self.timetable
        self.keys = native.longs(memory, self.count + 1)

    def construct(self) -> bool:
        """Give each task in turn the options with which it finishes earliest."""
        if self.constructed:
            return False
        self.constructed = True
        self._copy()
        for task in range(1, self.count + 1):
            self.undecided[task] = 1
        self._choose_options()
        return self._decode() and self.accept()

    def take_over(self) -> bool:
        graph, timetable = self.graph, self.timetable
        self._copy()
        for task in range(1, self.count + 1):
            timetable.start[task] = graph.state[timetable.node[task]]
            if self.may_wait:
                self.new_release[task] = timetable.start[task]
        self.accept()
        self._copy()
        return self._decode() and self.accept()

    def follow(self) -> bool:
        """Place the tasks again if another neighborhood's move has changed what they need. Says whether it has."""
        graph = self.graph
        for place in range(0, graph.trail_count, 2):
            if graph.trail[place] < graph.count and self.is_input[graph.trail[place]]:
                self._copy()
                return self._decode()
        return False

    def accept(self) -> bool:
        """Keep the list sorted by start, so that tasks that are near in it are near in time."""
        self._sort(self.new_order, self.order, self.timetable.start)
        for place in range(self.count):
            task = self.order[place]
            self.release[task], self.blocker[task] = self.new_release[task], self.timetable.blocker[task]
            self.place[task] = place
        self.graph.work += 3 * self.count
        return True

    def propose(self, kind: int, threshold: float) -> bool:
        chance = self.chance
        task = self._critical() if kind == OVERTAKE or chance.below(2) else 1 + chance.below(self.count)
        place, blocker = self.place[task], self.blocker[task]
        reach = 1 + chance.below(self.count if chance.below(4) == 0 else 4 + (self.count >> 3))
        other = max(0, place - reach) if chance.below(2) else min(self.count - 1, place + reach)
        if kind in (REASSIGN, REBUILD) and self.first_option[task] == self.first_option[task + 1]:
            return False
        self._copy()
        if kind == OVERTAKE:
            if not blocker or self._precedes(blocker, task):
                return False
            if chance.below(2):
                self._move(place, self.place[blocker])
            else:
                self._move(self.place[blocker], place)
        elif kind == WAIT:
            self._wait(task)
        elif kind == REBUILD:
            self.undecided[task] = 1
            for _ in range(chance.below(6)):
                self.undecided[self.order[min(place, other) + chance.below(abs(place - other) + 1)]] = 1
            self._move(place, other if chance.below(2) else place)
            self._choose_options()
        elif kind == REASSIGN:
            self._reassign(task, self.order[other] if chance.below(3) == 0 else 0)
            self._move(place, other if chance.below(2) else place)
        else:
            partner = self.order[other]
            self._move(place, other)
            if kind == SWAP:
                self._move(self._new_place(partner), place)
        if self.may_wait and kind != WAIT and chance.below(2):
            self.new_release[task] = min(self.release[self.order[other]], self.graph.high[self.timetable.node[task]])
        if self.justifies and kind < FIRST_KINDS:
            self._justify()
        return self._decode()

    def _justify(self) -> None:
        """Place the tasks, push them all to the right from the last, and list them by where they then start. The next
        schedule is no longer, and often shorter (Valls, Ballestín and Quintanilla, 2005)."""
        timetable, mirror, order, horizon = self.timetable, self.mirror, self.new_order, 0
        timetable.clear()
        for place in range(self.count):
            task = order[place]
            timetable.place(task, timetable.earliest(task, self.new_release[task]))
            self.keys[task] = timetable.start[task] + timetable.length(task)
            horizon = max(horizon, self.keys[task])
        self._sort(order, order, self.keys)
        mirror.clear()
        for place in range(self.count - 1, -1, -1):
            task = order[place]
            mirror.place(task, mirror.earliest(task, timetable.length(task) - horizon))
            self.keys[task] = -mirror.start[task]
        self._sort(order, order, self.keys)

    def _sort(self, source: array[int], order: array[int], keys: array[int]) -> None:
        """Copy the tasks of a list into one that is sorted by their keys, as far as their precedences allow."""
        for place in range(self.count):
            task = source[place]
            while place and keys[order[place - 1]] > keys[task] and not self._precedes(order[place - 1], task):
                order[place] = order[place - 1]
                place -= 1
                self.graph.work += 2
            order[place] = task

    def _critical(self) -> int:
        """A task on a chain of blockers that ends in one whose start is to blame for something."""
        graph = self.graph
        task = self.task_of[self.suspect()] or self.task_of[self.culprit(graph.cost, -1)]
        if not task:
            task = 1 + self.chance.below(self.count)
            for _ in range(self.count if graph.state[self.overrun] else 0):
                if graph.state[self.timetable.node[task]] == graph.high[self.timetable.node[task]]:
                    break
                task = task % self.count + 1
        chosen = task
        for length in range(2, self.count):
            task = self.blocker[task]
            if not task:
                break
            graph.work += 3
            if self.chance.below(length) == 0:
                chosen = task
        return chosen

    def _copy(self) -> None:
        for place in range(self.count):
            self.new_order[place], self.new_release[place + 1] = self.order[place], self.release[place + 1]
        self.graph.work += self.count >> 1

    def _new_place(self, task: int) -> int:
        place = 0
        while self.new_order[place] != task:
            place += 1
        return place

    def _precedes(self, source: int, task: int) -> bool:
        timetable = self.timetable
        for arc in range(timetable.first_arc[task], timetable.first_arc[task + 1], 4):
            if timetable.arcs[arc] == source and timetable.arcs[arc + 3]:
                return True
        return False

    def _move(self, source: int, target: int) -> None:
        """Move a task to another place in the list, along with those in between that must stay on its far side."""
        timetable, order, marked = self.timetable, self.new_order, self.marked
        step = 1 if target > source else -1
        marked[order[source]] = 1
        for distance in range(abs(target - source) + 1):
            task = order[source + step * distance]
            for arc in range(timetable.first_arc[task], timetable.first_arc[task + 1], 4):
                if timetable.arcs[arc + 3] and step > 0:
                    marked[task] |= marked[timetable.arcs[arc]]
                elif timetable.arcs[arc + 3] and marked[task] and timetable.arcs[arc]:
                    marked[timetable.arcs[arc]] = 1
        kept = moved = 0
        for distance in range(abs(target - source) + 1):
            task = order[source + step * distance]
            if marked[task]:
                self.stayed[moved] = task
                moved += 1
            else:
                order[source + step * kept] = task
                kept += 1
        for distance in range(moved):
            order[source + step * (kept + distance)] = self.stayed[distance]
        for task in range(self.count + 1):
            marked[task] = 0
        self.graph.work += 4 * abs(target - source)

    def _wait(self, task: int) -> None:
        """Shift the release of a task, and perhaps of the block of tasks that it waits for."""
        graph, chance = self.graph, self.chance
        node = self.timetable.node[task]
        step = native.bit(chance.below(native.highest_bit(graph.high[node] - graph.low[node]) + 1))
        step = (step + chance.below(step)) * (1 if chance.below(2) else -1)
        for _ in range(1 if chance.below(2) else self.count):
            node = self.timetable.node[task]
            self.new_release[task] = max(graph.low[node], min(graph.high[node], graph.state[node] + step))
            task = self.blocker[task]
            if not task:
                break

    def _reassign(self, task: int, partner: int) -> bool:
        """Give an option another value; and the old one to the partner's, if that takes it."""
        graph = self.graph
        rank = self.chance.below(self.first_option[task + 1] - self.first_option[task])
        option = self.options[self.first_option[task] + rank]
        old = value = graph.state[option]
        if self.first_option[partner] + rank < self.first_option[partner + 1]:
            theirs = self.options[self.first_option[partner] + rank]
            if graph.nearest(theirs, old, False) == old:
                value = graph.nearest(option, graph.state[theirs], False)
                graph.assign(theirs, old)
        for _ in range(4):
            if value == old:
                value = graph.any_value(option)
        graph.assign(option, value)
        return graph.propagate()

    def _choose_options(self) -> bool:
        timetable = self.timetable
        timetable.clear()
        for place in range(self.count):
            task = self.new_order[place]
            if self.undecided[task]:
                self.undecided[task] = 0
                for option in range(self.first_option[task], self.first_option[task + 1]):
                    self._choose(task, self.options[option])
            timetable.place(task, timetable.earliest(task, self.new_release[task]))
        return True

    def _choose(self, task: int, option: int) -> bool:
        """The earliest finish, with the length counted twice: a long task also keeps others waiting."""
        graph, timetable = self.graph, self.timetable
        mark, chosen, lowest = graph.trail_count, graph.state[option], 0
        value = graph.low[option]
        for trial in range(MOST_TRIALS):
            graph.assign(option, value)
            graph.propagate()
            finish = timetable.earliest(task, self.new_release[task]) + 2 * timetable.length(task)
            graph.undo(mark)
            if trial == 0 or finish < lowest:
                chosen, lowest = value, finish
            if graph.high[option] - graph.low[option] >= MOST_TRIALS:
                value = graph.any_value(option)
            elif value == graph.high[option]:
                break
            else:
                value = graph.nearest(option, value + 1, True)
        graph.assign(option, chosen)
        return graph.propagate()

    def _decode(self) -> bool:
        graph, timetable = self.graph, self.timetable
        timetable.clear()
        for place in range(self.count):
            task = self.new_order[place]
            time = timetable.earliest(task, self.new_release[task])
            timetable.place(task, time)
            graph.assign(timetable.node[task], min(time, graph.high[timetable.node[task]]))
        graph.assign(self.overrun, min(timetable.overrun, graph.high[self.overrun]))
        return graph.propagate()


def _longest_tails_first(model: Model) -> list[int]:
    """The tasks by their latest starts, and then by how much must follow them. Both keep the order of precedence."""
    tasks, domains = model.structure.tasks, model.structure.reader.domains
    latest = [0, *[domains[start].high for start in tasks.number]]
    tails = [max([bounds(use.duration)[1] for use in uses], default=0) for uses in tasks.uses]
    for task in reversed(tasks.order):
        for arc in tasks.precedences[task]:
            if arc.orders and arc.source:
                lag = sum(bounds(arc.lag)) // 2 + tasks.shifts[task] - tasks.shifts[arc.source]
                tails[arc.source] = max(tails[arc.source], tails[task] + lag)
                latest[arc.source] = min(latest[arc.source], latest[task])
    ranks = [end - tail for end, tail in zip(latest, tails, strict=True)]
    return sorted(tasks.order, key=ranks.__getitem__)
