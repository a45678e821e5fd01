"""`automaton` and `matches`, by the paths through the automaton unrolled over the sequence (Pesant, 2004)."""

from typing import NamedTuple

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import keeping
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Global, is_total, variables_of
from cspl.network.globals.automaton import Transitions, transitions_of
from cspl.network.network import Constraint

MOST_VALUES = 1000  # of one variable


class Item(NamedTuple):
    """One term of the sequence."""

    variable: int | None  # None for a constant
    symbols: dict[int, int]  # for each value of the variable, what the automaton reads


class AutomatonRelation(Relation):
    """A value has a support if it is read on some path from the start to an end.

    Full GAC, for all its variables in one pass each way, unless a variable stands in several items.
    """

    __slots__ = ("_ends", "_items", "_seen", "_start", "_supported", "_transitions")

    def __init__(self, source: Constraint, items: list[Item], start: int, transitions: Transitions, ends: set[int]):
        super().__init__(source)
        self._items = items
        self._start, self._transitions, self._ends = start, transitions, ends
        self.approximate = sum(item.variable is not None for item in items) > len(self.scope)
        self._seen: tuple[Draft, int] | None = None
        self._supported: dict[int, set[int]] = {}  # as of the draft last seen, by variable

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        self._follow(draft, work)
        return keeping(draft[variable], self._supported[variable])

    def idle(self, draft: Draft, work: Work) -> bool:
        self._follow(draft, work)
        return all(len(values) == draft[variable].size for variable, values in self._supported.items())

    def _follow(self, draft: Draft, work: Work) -> None:
        """Look for the paths again, unless the only values lost since the last look were on none."""
        changed = set(draft.changed_since(*self._seen)) if self._seen and self._seen[0] is draft else None
        if changed is None or any(
            value not in draft[variable] for variable in changed for value in self._supported.get(variable, ())
        ):
            self._seen = None  # a time limit may end the look halfway
            self._find_paths(draft, work)
        self._seen = draft, len(draft.log)

    def _find_paths(self, draft: Draft, work: Work) -> None:
        work.statistics.constraint_checks += 1
        layers = []  # for each item, the moves that can be reached from the start: (state, value, next states)
        states = {self._start}
        for variable, symbols in self._items:
            work.budget.check()
            values = list(symbols if variable is None else draft[variable])
            moves = [
                (state, value, targets)
                for state in states
                for value in values
                if (targets := self._transitions.get(state, {}).get(symbols[value]))
            ]
            layers.append(moves)
            states = {target for _, _, targets in moves for target in targets}
        states &= self._ends
        self._supported = {}
        for (variable, _), moves in zip(reversed(self._items), reversed(layers), strict=True):
            useful = [(state, value) for state, value, targets in moves if not states.isdisjoint(targets)]
            states = {state for state, _ in useful}
            if variable is not None:
                read = {value for _, value in useful}
                self._supported[variable] = self._supported.get(variable, read) & read


def as_automaton(constraint: Constraint) -> AutomatonRelation | None:
    call = constraint.expression
    if not isinstance(call, Global) or call.operator != "automaton":
        return None
    terms, *constants = call.arguments
    start, moves, ends = (tuple(each for each in argument if isinstance(each, int)) for argument in constants)
    items = [item for term in terms if (item := _as_item(term))]
    if len(items) < len(terms):
        return None
    return AutomatonRelation(constraint, items, start[0], transitions_of(moves), set(ends))


def _as_item(term: Expression) -> Item | None:
    if isinstance(term, int):
        return Item(None, {term: term})
    variable, *others = variables_of([term])
    if others or variable.domain.size > MOST_VALUES or not is_total(term):
        return None
    chunk = make_chunk(term, [variable])
    return Item(variable.index, {value: chunk([value]) for value in variable.domain})
