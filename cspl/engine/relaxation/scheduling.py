"""Rows for resources: the load that they must bear before a makespan, and how soon a set of tasks can finish."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator

from cspl.engine import kinds
from cspl.engine.core.views import is_negated
from cspl.engine.flatten import primitives
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import ONE, TRUE, FlatTask
from cspl.engine.flatten.root import Root
from cspl.engine.posting.exclusion import exclusive_sets
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.cutting import Cut, Separator, measured, value_at
from cspl.engine.relaxation.encoding import Encoding

Choice = tuple[int, int]  # a variable and its value


class Gap:
    """The least value of a form, in which several terms may depend on the value of one variable."""

    def __init__(self, root: Root, form: Form) -> None:
        self.least = form.constant
        self.by_choice: dict[int, dict[int, int]] = {}
        for x, factor in form.terms.items():
            index, results = root.flat.lookups.get(x, (x, None))
            if x in root.flat.flags and root.flat.meaning(root.flat.flags[x])[0] == kinds.EQUAL:
                _, index, chosen = root.flat.meaning(root.flat.flags[x])
                results = {chosen: 1}
            if results is None or root.count(index) > tuning.MAX_VALUES:
                self.least += root.bounds(Form({x: factor}))[0]
                continue
            totals = self.by_choice.setdefault(index, dict.fromkeys(root.values(index), 0))
            for value in totals:
                totals[value] += factor * results.get(value, 0)
        self.least += sum(min(totals.values()) for totals in self.by_choice.values())

    def given(self, choice: Choice | None) -> int:
        if choice is None or choice[1] not in self.by_choice.get(choice[0], ()):
            return self.least
        totals = self.by_choice[choice[0]]
        return self.least + totals[choice[1]] - min(totals.values())


class Precedences:
    """The rows of the form `x + gap <= y`, as a graph."""

    def __init__(self, root: Root) -> None:
        self.root = root
        self.after: dict[int, list[tuple[int, Gap]]] = defaultdict(list)
        self.before: dict[int, list[tuple[int, Gap]]] = defaultdict(list)
        for form, guard in root.flat.inequalities():
            if guard == TRUE and len(form.terms) <= tuning.MAX_GAP_TERMS:
                wide = [x for x in form.terms if root.span(x) > 2 and x not in root.flat.lookups]
                pairs = [(x, y) for x in wide for y in wide if (form.terms[x], form.terms[y]) == (1, -1)]
                for x, y in pairs if len(pairs) <= 4 else ():
                    gap = Gap(root, form - Form({x: 1, y: -1}))
                    self.after[x].append((y, gap))
                    self.before[y].append((x, gap))

    def longest_paths(self, origin: dict[int, int], backwards: bool) -> dict[int, int]:
        """If the search is cut short, each length is still that of some path."""
        lengths, queue, arcs = dict(origin), deque(origin), self.before if backwards else self.after
        for _ in range(tuning.MAX_PATH_STEPS):
            if not queue:
                break
            x = queue.popleft()
            for y, gap in arcs.get(x, ()):
                if y not in lengths or lengths[x] + gap.least > lengths[y]:
                    lengths[y] = lengths[x] + gap.least
                    queue.append(y)
        return lengths

    def tail(self, task: FlatTask, tails: dict[int, int]) -> int | None:
        """What must pass from the end of the task, if it is present, to where the paths lead."""
        (x, offset), flat = task.end, self.root.flat
        if is_negated(x) or x not in tails:
            return None
        kind, flag, value = flat.meaning(task.present)
        chosen = flat.meaning(flat.flags[flag]) if flag in flat.flags and value == 1 else (kind, flag, value)
        choice = chosen[1:] if chosen[0] == kinds.EQUAL else None
        return max([tails[x], *[tails[y] + gap.given(choice) for y, gap in self.after[x] if y in tails]]) - offset


def resources(root: Root) -> Iterator[tuple[list[FlatTask], int]]:
    for machine in root.flat.of(primitives.Disjunctive):
        yield machine.tasks, ONE
    for resource in root.flat.of(primitives.Cumulative):
        yield resource.tasks, resource.capacity
    for tasks in exclusive_sets(root):
        yield tasks, ONE


def add_loads(encoding: Encoding) -> None:
    """The energy of a resource's tasks fits between their first start and their last end. A variable of the cost that
    follows those ends, such as the makespan, bounds the last of them."""
    root = encoding.root
    loaded = [(tasks, capacity) for tasks, capacity in resources(root) if len(tasks) > 1]
    if not loaded:
        return
    graph = Precedences(root)
    horizons = [x for x, factor in root.flat.objective.terms.items() if factor > 0 and x in graph.before]
    paths = {x: graph.longest_paths({x: 0}, True) for x in horizons} if len(horizons) <= tuning.MAX_HORIZONS else {}
    heads = graph.longest_paths({x: root.store.bounds(x)[0] for x in graph.after}, False)
    for tasks, capacity in loaded:
        energies = [_energy(encoding, task) for task in tasks]
        starts = [heads.get(x, root.store.bounds(x)[0]) + offset for (x, offset), *_ in tasks]
        length = max(root.bounds(Form.of_view(*task.end))[1] for task in tasks) - min(starts)
        if length > 0:
            encoding.at_most_zero(
                Form.total([*[(1, each) for each in energies], (-length, encoding.variable(capacity))])
            )
        for horizon, lengths in paths.items():
            tails = [graph.tail(task, lengths) for task in tasks]
            bound = [
                (head, tail, energy)
                for head, tail, energy in zip(starts, tails, energies, strict=True)
                if tail is not None
            ]
            _add_windows(encoding, bound, horizon, root.store.bounds(capacity)[1])


def _energy(encoding: Encoding, task: FlatTask) -> Form:
    """A linear form that is no more than duration × demand where the task is present, nor than 0 elsewhere."""
    store = encoding.store
    (shortest, longest), demand = store.bounds(task.duration), store.bounds(task.demand)[0]
    present, duration = encoding.literal(task.present), encoding.variable(task.duration)
    if not present.terms and present.constant and shortest >= 0:
        return duration * demand + (encoding.variable(task.demand) - demand) * shortest
    if shortest < longest and encoding.root.flat.meaning(task.present) == (kinds.AT_LEAST, task.duration, 1):
        return duration * demand
    return present * (max(1, shortest) * demand)


def _add_windows(encoding: Encoding, tasks: list[tuple[int, int, Form]], horizon: int, capacity: int) -> None:
    """Each task is a head, a tail and an energy. A row takes those with at least some head and some tail."""
    if len(tasks) < 2:
        return
    heads, tails = sorted({head for head, _, _ in tasks}), sorted({tail for _, tail, _ in tasks})
    windows = [(head, tails[0]) for head in heads[: tuning.MAX_WINDOWS]]
    windows += [(heads[0], tail) for tail in tails[1 : tuning.MAX_WINDOWS]]
    for head, tail in windows:
        load = Form.total(
            [(1, energy) for own_head, own_tail, energy in tasks if own_head >= head and own_tail >= tail]
        )
        idle = head + tail
        if encoding.range_of(load)[0] <= 0:  # with no task there, the horizon need not wait
            idle = min(idle, encoding.store.bounds(horizon)[0])
        encoding.at_most_zero(load - (encoding.variable(horizon) - idle) * capacity)


def completion_separators(encoding: Encoding) -> list[Separator]:
    """For a cost of many terms: Queyranne's inequalities (1993) on the ends of the tasks of each resource."""
    root, separators = encoding.root, []
    for tasks, capacity in resources(root) if len(root.flat.objective.terms) > 2 else ():
        certain = [task for task in tasks if task.present == TRUE and root.store.bounds(task.demand)[0] > 0]
        if len(certain) > 2:
            separators.append(_completion_separator(encoding, certain, root.store.bounds(capacity)[1]))
    return separators


def _completion_separator(encoding: Encoding, tasks: list[FlatTask], capacity: int) -> Separator:
    """Take each task at its least size. Tasks of total energy E have their midpoints, weighted by energy, no earlier
    than E / 2 capacities after the first start."""
    root, sized = encoding.root, []
    for task in tasks:
        start, length = Form.of_view(*task.start), max(1, root.store.bounds(task.duration)[0])
        energy = length * root.store.bounds(task.demand)[0]
        sized.append((encoding.over_columns(start * 2 + length), energy, root.bounds(start)[0]))

    def separate(point: list[float]) -> list[Cut]:
        middles = [value_at(middle, point) for middle, _, _ in sized]
        order = sorted(range(len(sized)), key=middles.__getitem__)
        cuts = []
        for release in sorted({start for _, _, start in sized})[: tuning.MAX_WINDOWS]:
            members = [place for place in order if sized[place][2] >= release]
            total, weighted, best = 0, 0.0, (0.0, 0, 0)
            for count, place in enumerate(members, 1):
                total, weighted = total + sized[place][1], weighted + sized[place][1] * middles[place]
                best = max(best, ((total * total / capacity + 2 * release * total - weighted) / total, count, total))
            _, count, total = best
            parts = [(-capacity * sized[place][1], sized[place][0]) for place in members[:count]]
            cuts += measured(encoding.row_of(Form.total(parts, total * (total + 2 * release * capacity))), point)
        return cuts

    return separate
