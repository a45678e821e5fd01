"""The search. Its nodes are those of `Backtracking`, and it counts the checks that the bits stand for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from random import Random

from cspl.classic.accelerated.bitsets.links import WIDEST, Link, links_of
from cspl.classic.accelerated.restarts import Visit, loosened, walk_to_solution
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.domains import Domains
from cspl.classic.state import Draft, State
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings, Statistics

FEWEST = 12  # variables, and values of the widest; a smaller problem keeps to the chunks
MOST_VARIABLES = 2000  # each node has a list of all the domains

Masks = list[int]  # the domains, by variable index
# A node's domains, or None at a dead end; the values that the orders count; and whether there was a choice.
Child = tuple[Masks | None, Masks, bool]


class BitBacktracking:
    exhaustive = True

    @staticmethod
    def if_suited(network: Network, settings: Settings, statistics: Statistics) -> BitBacktracking | None:
        """Only where nobody watches or steers, and nothing but the assigned variable's neighbors is filtered."""
        domains = [variable.domain for variable in network.variables]
        if (
            settings.observer is not None
            or settings.start
            or settings.inference == "gac"
            or settings.variable not in (None, "first", "mrv", "mrv-degree")
            or callable(settings.value)
            or not FEWEST <= len(domains) <= MOST_VARIABLES
            or max(domain.size for domain in domains) < FEWEST
            or not all(domain and domain.written == domain.intervals for domain in domains)
        ):
            return None
        base = min(domain.low for domain in domains)
        if max(domain.high for domain in domains) - base > WIDEST:
            return None
        found = links_of(network, base, settings)
        return found and BitBacktracking(network, settings, statistics, base, *found)

    def __init__(
        self,
        network: Network,
        settings: Settings,
        statistics: Statistics,
        base: int,
        links: Sequence[Link],
        unary: Sequence[Constraint],
    ) -> None:
        self.settings, self.statistics, self._base = settings, statistics, base
        self._unary = AcceleratedReviser(network.with_constraints(unary), settings, statistics)
        self._links_on: list[list[tuple[Link, int]]] = [[] for _ in network.variables]  # with the variable's place
        for link in links:
            for place, (variable, _) in enumerate(link.members):
                self._links_on[variable].append((link, place))
        self._rule = settings.variable or "mrv-degree"
        self._ties = list(range(len(network.variables)))
        self._unassigned: set[int] = set()
        self._degrees: list[int] = []
        self._latest: Masks = []
        self._random: Random | None = None  # after a restart

    @property
    def last_state(self) -> State:
        domains = (Domain.of(self._base + bit for bit in _bits(mask)) for mask in self._latest)
        return State(Draft(Domains.of(domains)))

    def solutions(self) -> Iterator[Values]:
        return (self._solution() for depth, failed, _ in self._walk() if depth == len(self._ties) and not failed)

    def first(self) -> Values | None:
        found = walk_to_solution(self._walk, self._restart, len(self._ties), self.settings)
        return self._solution() if found else None

    def _restart(self, random: Random) -> None:
        random.shuffle(self._ties)
        self._random = random

    def _solution(self) -> Values:
        self.statistics.path_length = len(self._latest)
        return tuple([self._base + mask.bit_length() - 1 for mask in self._latest])

    def _walk(self) -> Iterator[Visit]:
        draft, count = self._unary.root(), len(self._ties)
        node_consistency(self._unary, draft)
        self._unassigned = set(range(count))
        self._degrees = [sum(len(link.members) - 1 for link, _ in links) for links in self._links_on]
        self._latest = root = [_mask(draft[variable], self._base) for variable in range(count)]
        stack: list[Iterator[Child]] = [iter([(None if draft.failure else root, root, False)])]
        while stack:
            if (child := next(stack[-1], None)) is None:
                stack.pop()
                continue
            (masks, legal, was_open), depth = child, len(stack) - 1
            self.statistics.nodes_generated += 1
            self.statistics.conflicts += masks is None
            self._latest = masks or self._latest
            yield depth, masks is None, was_open
            if masks is not None and depth < count:
                stack.append(self._children(masks, legal))

    def _children(self, masks: Masks, legal: Masks) -> Iterator[Child]:
        self.settings.budget.check()
        self.statistics.nodes_expanded += 1
        variable = self._choose(legal)
        self._set_assigned(variable, True)
        was_open, infers = masks[variable].bit_count() > 1, self.settings.inference != "none"
        lcv = self.settings.value == "lcv" and was_open
        for values in self._least_constraining_first(variable, masks) if lcv else [masks[variable]]:
            for bit in _bits(values) if infers else self._passing(variable, values, masks):
                if bit is None:
                    yield None, legal, was_open
                    continue
                child = masks.copy()
                child[variable] = 1 << bit
                if infers:
                    yield child if self._forward(variable, bit, child, stops=True) else None, child, was_open
                elif self._rule == "first":
                    yield child, child, was_open
                else:
                    self._forward(variable, bit, still_legal := legal.copy(), stops=False)
                    yield child, still_legal, was_open
        self._set_assigned(variable, False)

    def _choose(self, legal: Masks) -> int:
        ties, degrees = self._ties, self._degrees
        if self._rule == "first":
            return min(self._unassigned)
        if self._rule == "mrv":
            return min(self._unassigned, key=lambda each: (legal[each].bit_count(), ties[each]))
        return min(self._unassigned, key=lambda each: (legal[each].bit_count(), -degrees[each], ties[each]))

    def _set_assigned(self, variable: int, assigned: bool) -> None:
        (self._unassigned.remove if assigned else self._unassigned.add)(variable)
        change, degrees = -1 if assigned else 1, self._degrees
        for link, _ in self._links_on[variable] if self._rule == "mrv-degree" else ():
            for other, _ in link.members:
                degrees[other] += change

    def _passing(self, variable: int, values: int, masks: Masks) -> Iterator[int | None]:
        """Test the values against the assigned variables, all at once. Each that fails is a None or, where no restart
        waits for dead ends, is only counted.
        """
        tested, left, unassigned, statistics = [], values, self._unassigned, self.statistics
        for link, own_place in self._links_on[variable]:
            shift = link.members[own_place][1]
            for place, (other, _) in enumerate(link.members):
                if other not in unassigned and other != variable and left:
                    tested.append(left)  # the values that get as far as this check
                    left &= ~(link.rules_out(place, masks[other].bit_length() - 1) >> shift)
        while values:
            passing = left & -left  # the lowest, or none
            tried = values & (2 * passing - 1)
            statistics.constraint_checks += sum(map(int.bit_count, map(tried.__and__, tested)))
            failures = (tried ^ passing).bit_count()
            if self._rule == "first":
                statistics.nodes_generated += failures
                statistics.conflicts += failures
            else:
                yield from [None] * failures
            if passing:
                yield passing.bit_length() - 1
            values, left = values ^ tried, left ^ passing

    def _forward(self, variable: int, bit: int, masks: Masks, *, stops: bool) -> bool:
        """Narrow the unassigned neighbors. If it `stops` at an empty domain, it says whether it got to the end."""
        checks, unassigned = 0, self._unassigned
        for link, place in self._links_on[variable]:
            ruled_out = None
            for other, shift in link.members:
                if other in unassigned and (mask := masks[other]):
                    checks += mask.bit_count() if link.tries_each else 1
                    ruled_out = link.rules_out(place, bit) if ruled_out is None else ruled_out
                    if lost := ruled_out >> shift & mask:
                        masks[other] = mask ^ lost
                        if stops and lost == mask:
                            self.statistics.constraint_checks += checks
                            return False
        self.statistics.constraint_checks += checks
        return True

    def _least_constraining_first(self, variable: int, masks: Masks) -> Iterator[int]:
        """The values in groups, each as a mask."""
        groups = self._ranked(variable, masks)
        if self._random is None:
            return (group for _, group in groups)
        ranked = ((count, bit) for count, group in groups for bit in _bits(group))
        return (1 << bit for bit in loosened(ranked, self._random))

    def _ranked(self, variable: int, masks: Masks) -> Iterator[tuple[int, int]]:
        """Groups of values, each after the number that they rule out, the least first."""
        values, unassigned = masks[variable], self._unassigned
        neighbors = set()  # each with a distance at which it loses a value
        for link, place in self._links_on[variable]:
            if (distances := link.distances(place)) is None:
                yield from sorted((self._ruled_out(variable, bit, masks), 1 << bit) for bit in _bits(values))
                return
            for distance in distances:
                neighbors.update([(other, distance - shift) for other, shift in link.members if other in unassigned])
        digits = _added([masks[y] >> far if far >= 0 else masks[y] << -far for y, far in neighbors if -far <= WIDEST])
        while values:
            least, count = values, 0
            for digit in reversed(digits):
                lower = least & ~digit
                least, count = lower or least, 2 * count + (not lower)
            yield count, least
            values ^= least

    def _ruled_out(self, variable: int, bit: int, masks: Masks) -> int:
        self._forward(variable, bit, after := masks.copy(), stops=False)
        return sum((masks[other] ^ after[other]).bit_count() for other in self._unassigned)


def _mask(domain: Domain, base: int) -> int:
    return sum((1 << high - low + 1) - 1 << low - base for low, high in domain.intervals)


def _added(masks: list[int]) -> list[int]:
    """For each bit, in how many of the masks it is set, as binary digits from the lowest. Each loop is a full adder."""
    digits = []
    while any(masks):
        digit, carries = 0, []
        for one, other in zip_longest(masks[::2], masks[1::2], fillvalue=0):
            half = digit ^ one
            carries.append(digit & one | half & other)
            digit = half ^ other
        digits.append(digit)
        masks = carries
    return digits


def _bits(mask: int) -> list[int]:
    bits = []
    while mask:
        bits.append(bit := mask.bit_length() - 1)
        mask ^= 1 << bit
    return bits[::-1]
