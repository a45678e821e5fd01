"""REVISE* on the chunk of any constraint. It remembers supports, and skips the combinations that bounds rule out."""

from collections.abc import Iterator
from itertools import product
from math import prod

from cspl.classic.accelerated.relations.wide import WIDE
from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import EMPTY, halves, values_between, within
from cspl.classic.state import Draft
from cspl.network.domain import Domain, Interval
from cspl.network.intervals import FALSE, TRUE, estimate
from cspl.network.network import Constraint

FEW_COMBINATIONS = 16  # so few are run through the chunk rather than split further
FEW_VALUES = 64  # so few are judged one by one, even when only bounds are used
ALWAYS_EXACT = 5_000  # with no more combinations than this, supports are sought whatever it costs
MOST_SUPPORTS = 20_000

Box = list[Interval]  # for each variable of the scope, a stretch of its domain
Support = tuple[int, ...]


class _TooHard(Exception):
    """The search for supports has used up its effort."""


class ChunkRelation(Relation):
    """Full GAC while supports can be found or ruled out within the effort; after that, filtering by interval bounds."""

    __slots__ = ("_effort_left", "_size", "_supports", "_verdict")

    def __init__(self, source: Constraint) -> None:
        super().__init__(source)
        self._size = 1 if isinstance(source.expression, int) else source.expression.size
        self._supports: dict[tuple[int, int], Support] = {}  # by (place in the scope, value)
        self._effort_left = 0.0
        self._verdict: tuple[Draft, int, bool | None] | None = None

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        if len(self.scope) > WIDE and (possible := self._judge_as_a_whole(draft, work)) is not None:
            return draft[variable] if possible else EMPTY
        domains = [draft[other] for other in self.scope]
        place, domain = self.scope.index(variable), draft[variable]
        small = prod([each.size for each in domains]) <= ALWAYS_EXACT
        if small or not self.approximate:
            self._effort_left = float("inf") if small else work.effort
            try:
                lost = list(self._unsupported(place, domains, work))
                return domain.difference(Domain(lost)) if lost else domain
            except _TooHard:
                self.approximate = True
        return self._revise_by_bounds(place, domains, work)

    def idle(self, draft: Draft, work: Work) -> bool:
        return self._judge_as_a_whole(draft, work) is True

    def _unsupported(self, place: int, domains: list[Domain], work: Work) -> Iterator[Interval]:
        """The stretches of a domain that have no support. Bounds settle long ones without a look at their values."""
        box = [(domain.low, domain.high) for domain in domains]
        stretches = [box[place]]
        while stretches:
            low, high = box[place] = stretches.pop()
            if high - low < FEW_COMBINATIONS:
                for value in values_between(domains[place], low, high):
                    box[place] = value, value
                    if not self._still_supported(place, value, domains) and not self._find_support(box, domains, work):
                        yield value, value
            elif (truth := self._estimate(box, work)) == FALSE:
                yield low, high
            elif truth != TRUE:
                stretches += halves(domains[place], low, high)

    def _still_supported(self, place: int, value: int, domains: list[Domain]) -> bool:
        support = self._supports.get((place, value))
        return support is not None and all(map(Domain.__contains__, domains, support))

    def _find_support(self, start: Box, domains: list[Domain], work: Work) -> bool:
        """Search the combinations of a box by halving it, and abandon each part that cannot succeed."""
        chunk = self.constraint.chunk
        boxes = [start]
        while boxes:
            box = boxes.pop()
            widths = [high - low + 1 for low, high in box]
            if prod(widths) <= FEW_COMBINATIONS:
                choices = [values_between(domain, *stretch) for domain, stretch in zip(domains, box, strict=True)]
                for values in product(*choices):
                    self._spend(work)
                    if chunk(values):
                        return self._remember(values)
            elif (truth := self._estimate(box, work)) == TRUE:
                return self._remember(tuple(low for low, _ in box))
            elif truth != FALSE:
                place = widths.index(min(width for width in widths if width > 1))
                for half in reversed(halves(domains[place], *box[place])):
                    boxes.append([*box[:place], half, *box[place + 1 :]])
        return False

    def _remember(self, support: Support) -> bool:
        """A combination that satisfies the chunk supports each of its values."""
        if len(self._supports) > MOST_SUPPORTS:
            self._supports.clear()
        self._supports.update(dict.fromkeys(enumerate(support), support))
        return True

    def _revise_by_bounds(self, place: int, domains: list[Domain], work: Work) -> Domain:
        """Remove the values that fail whatever the others take between their bounds; of many values, only the ends."""
        self._effort_left = float("inf")
        domain = domains[place]
        box = [(each.low, each.high) for each in domains]

        def possible(stretch: Interval) -> bool:
            box[place] = stretch
            return self._estimate(box, work) != FALSE

        def outermost(side: int) -> int | None:
            stretches = [(domain.low, domain.high)]
            for _ in range(4 * (domain.high - domain.low).bit_length()):
                stretch = stretches.pop()
                if possible(stretch):
                    if stretch[0] == stretch[1] or possible((stretch[side], stretch[side])):
                        return stretch[side]
                    parts = halves(domain, *stretch)
                    stretches += parts[1 - side], parts[side]
                elif not stretches:
                    return None
            return stretches[-1][side]

        if domain.size <= FEW_VALUES:
            lost = [value for value in domain if not possible((value, value))]
            return domain.difference(Domain.of(lost)) if lost else domain
        low, high = outermost(0), outermost(1)
        return EMPTY if low is None or high is None else within(domain, low, high)

    def _judge_as_a_whole(self, draft: Draft, work: Work) -> bool | None:
        """Whether it can still hold, if a look at each value of each variable would cost too much; otherwise None."""
        if self._verdict is None or self._verdict[0] is not draft or self._verdict[1] != len(draft.log):
            domains = [draft[variable] for variable in self.scope]
            values = sum(min(domain.size, FEW_VALUES) for domain in domains if domain.size > 1)
            self._effort_left = float("inf")
            truth = self._estimate([(domain.low, domain.high) for domain in domains], work)
            possible: bool | None = None
            if truth in (TRUE, FALSE):
                possible = truth == TRUE
            elif values > FEW_VALUES and values * self._size > work.effort:
                possible = self.approximate = True
            self._verdict = draft, len(draft.log), possible
        return self._verdict[2]

    def _estimate(self, box: Box, work: Work) -> Interval:
        self._spend(work)
        bounds = dict(zip(self.constraint.scope, box, strict=True))
        return estimate(self.constraint.expression, bounds.__getitem__)

    def _spend(self, work: Work) -> None:
        work.budget.check()
        work.statistics.constraint_checks += 1
        self._effort_left -= self._size
        if self._effort_left < 0:
            raise _TooHard
