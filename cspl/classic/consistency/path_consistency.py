"""Path consistency (PC-2): a pair of values is allowed only if every third variable has a value that fits both.

A value that is left in no allowed pair is removed, so the result is arc consistent as well.
"""

from collections import deque
from collections.abc import Iterator

from cspl.classic.consistency.ac3 import ac3
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.events import Extended, Learned
from cspl.classic.memory import MemoryWatch
from cspl.classic.state import Draft
from cspl.errors import Error
from cspl.network.domain import Domain

MOST_STEPS = 50_000_000


class PathConsistency:
    def __init__(self, reviser: Reviser, draft: Draft) -> None:
        self.reviser = reviser
        self.draft = draft
        # allowed[x][y][a] holds the values of y that go with x = a. Two variables with no entry allow every pair.
        self.allowed: list[dict[int, dict[int, set[int]]]] = [{} for _ in reviser.network.variables]
        self.queue: deque[tuple[int, int]] = deque()  # pairs of variables whose allowed pairs have changed
        self.waiting: set[tuple[int, int]] = set()
        self.memory = MemoryWatch()
        self._learned: dict[tuple[int, int], list[tuple[int, int]]] = {}  # kept only for an observer

    def run(self) -> None:
        self.reviser.require_binary("path consistency")
        ac3(self.reviser, self.draft)
        if not self.draft.failure:
            self._refuse_if_hopeless()
            self._list_allowed_pairs()
        while self.queue and not self.draft.failure:
            x, y = pair = self.queue.popleft()
            self.waiting.remove(pair)
            for end, middle in (x, y), (y, x):
                self._drop_lone_values(end, middle)
                for other in list(self.allowed[middle]):
                    if other != end and not self.draft.failure:
                        self._revise(end, other, middle)

    def learned(self) -> Iterator[Learned]:
        variables = self.reviser.network.variables
        for (x, y), pairs in sorted(self._learned.items()):
            yield from [Learned((variables[x], variables[y]), tuple(sorted(pairs)))] if pairs else []

    def _revise(self, x: int, y: int, through: int) -> None:
        """Forbid the pairs of values of x and y that no value of the third variable goes with."""
        self.reviser.work.budget.check()
        self.reviser.revisions += 1
        from_x, from_y, pairs = self.allowed[x][through], self.allowed[y][through], self.allowed[x].get(y)
        removed = [
            (a, b) for a in from_x for b in (sorted(pairs[a]) if pairs else from_y) if from_x[a].isdisjoint(from_y[b])
        ]
        self._forbid(x, y, removed)
        if self.reviser.observer:
            self._learned.setdefault((min(x, y), max(x, y)), []).extend(
                removed if x < y else [(b, a) for a, b in removed]
            )
            variables = self.reviser.network.variables
            self.reviser.observer(
                Extended((variables[x], variables[y]), variables[through], tuple(removed), self.draft.snapshot())
            )

    def _drop_lone_values(self, x: int, y: int) -> None:
        """Remove the values of x that go with no value of y."""
        lone = [a for a, partners in self.allowed[x][y].items() if not partners]
        if not lone or self.draft.failure:
            return
        self.reviser.revisions += 1
        self.draft.narrow(x, self.draft[x].difference(Domain.of(lone)))
        for other, pairs in self.allowed[x].items():
            self._forbid(x, other, [(a, b) for a in lone for b in pairs[a]])
            for a in lone:
                del pairs[a]
        if self.reviser.observer:
            variables = self.reviser.network.variables
            self.reviser.observer(
                Extended((variables[x],), variables[y], tuple((a,) for a in lone), self.draft.snapshot())
            )

    def _forbid(self, x: int, y: int, pairs: list[tuple[int, int]]) -> None:
        if not pairs:
            return
        if y not in self.allowed[x]:
            self.memory.check()
            self.allowed[x][y] = {a: set(self.draft[y]) for a in self.draft[x]}
            self.allowed[y][x] = {b: set(self.draft[x]) for b in self.draft[y]}
        for a, b in pairs:
            self.allowed[x][y][a].discard(b)
            self.allowed[y][x][b].discard(a)
        if (pair := (min(x, y), max(x, y))) not in self.waiting:
            self.waiting.add(pair)
            self.queue.append(pair)

    def _list_allowed_pairs(self) -> None:
        for relation in self.reviser.relations:
            if len(relation.scope) == 2:
                x, y = relation.scope
                chunk, forbidden = relation.constraint.chunk, []
                for a in self.draft[x]:
                    self.reviser.work.budget.check()
                    forbidden += [(a, b) for b in self.draft[y] if not chunk((a, b))]
                self._forbid(x, y, forbidden)

    def _refuse_if_hopeless(self) -> None:
        steps = 0
        for middle, relations in enumerate(self.reviser.relations_on):
            sizes = [self.draft[other].size for other in {each for link in relations for each in link.scope} - {middle}]
            steps += 20 * self.draft[middle].size * sum(sizes) + (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2
        if steps > MOST_STEPS:
            raise Error(
                f"path consistency would take about {steps:,} steps for one pass, and the limit is {MOST_STEPS:,}",
                hint="arc consistency (--algorithm ac3) has no such limit",
            )
