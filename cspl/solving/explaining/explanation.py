"""The answers of `explain`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.numbers import Number, decimal_text, normalized
from cspl.solving.explaining.rules import rule_counts, rules_text
from cspl.solving.objective_wording import ObjectiveWording, asks_fewest_colors, is_coloring
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.wording import amount

SCREENFUL = 16  # constraints; more are told by rule


@dataclass(frozen=True)
class Total:
    """Some constraints need more in all than others, and the domains, allow."""

    needed: Number
    allowed: Number
    needs: Sequence[Constraint] = field(repr=False)
    limits: Sequence[Constraint] = field(repr=False)

    @property
    def sides(self) -> str:
        needs = rules_text(self.needs, " of them") or "the domains"
        return f"{needs} against {rules_text(self.limits, '' if ' of them' in needs else ' of them') or 'the domains'}"

    def __str__(self) -> str:
        needed, allowed, short = map(decimal_text, (self.needed, self.allowed, normalized(self.needed - self.allowed)))
        return f"needed {needed}, allowed {allowed}: {short} short"


@dataclass(frozen=True)
class Explanation:
    """Why a problem has no solution. `conflict` is empty if it has one, if that is unknown, or if a domain is empty."""

    status: str
    conflict: Sequence[Constraint] = ()
    empty_domains: Sequence[Variable] = ()
    reason: str | None = None  # why the work stopped short, if it did
    network: Network = field(default_factory=Network, repr=False, compare=False)
    result: Result | None = None  # a solution that goes with the answer
    _: KW_ONLY
    total: Total | None = None  # if the reason is one; it adds up whole rules, and so perhaps more than `conflict`
    is_whole: bool = False  # `conflict` is all that `total` adds up, of which fewer may conflict too

    @property
    def minimal(self) -> bool:
        """Whether it is proved that the answer needs every one of the constraints that it names."""
        return self.status == UNSATISFIABLE and self.reason is None and not self.is_whole

    @property
    def named(self) -> Sequence[Constraint]:
        """The constraints that the answer names."""
        return self.conflict

    @property
    def rules(self) -> dict[str, int]:
        """How many constraints of the conflict each rule has made."""
        return rule_counts(self.conflict)

    @property
    def variables(self) -> list[Variable]:
        involved = {variable for constraint in self.conflict for variable in constraint.scope}
        return sorted(involved.union(self.empty_domains), key=lambda variable: variable.index)

    @property
    def verdict(self) -> str:
        if self.status == UNKNOWN:
            return f"{self.status}: no answer; stopped ({self.reason})"
        return f"{self.status}: {'a domain is empty' if self.empty_domains else self._finding()}"

    def _finding(self) -> str:
        network, size = self.network, len(self.conflict)
        if self.status == SATISFIABLE:
            if asks_fewest_colors(network):
                return "enough colors leave no conflict; give their number with -k"
            return "there is a solution, so nothing conflicts"
        if is_coloring(network):
            part = f"{amount(len(self.variables), 'vertex', 'vertices')} and {amount(size, 'edge')}"
            return f"this subgraph of {part} needs more than {amount(network.variables[0].domain.size, 'color')}"
        if self.total is not None and self.is_whole:
            return self.total.sides
        if size > SCREENFUL:
            return f"these {size} constraints conflict: {rules_text(self.conflict, ' of them')}"
        return "this constraint cannot hold" if size == 1 else f"these {size} constraints conflict"

    def _repr_html_(self) -> str:
        from cspl.report.page import conflict_fragment

        verdict = f"{self.verdict}; {self.total}" if self.total else self.verdict
        return conflict_fragment(self.network, verdict, self.named, self.result.rows[0] if self.result else None)


@dataclass(frozen=True)
class Fix(Explanation):
    """The fewest constraints to give up, and in `result` a solution without them."""

    drop: Sequence[Constraint] = ()
    beyond_labels: bool = False  # whether the model has labels, but its other constraints conflict by themselves
    assumes: bool = False  # whether there are conditions that cannot be given up

    @property
    def named(self) -> Sequence[Constraint]:
        return self.drop

    def _finding(self) -> str:
        if self.status == SATISFIABLE:
            return "there is a solution, so nothing has to be given up"
        if not self.drop and self.assumes and not self.reason:
            return "what is assumed or kept cannot hold, whatever is given up"
        if not self.drop:
            return f"no fix was found; stopped ({self.reason})" if self.reason else "no objective is ever defined"
        return "give up " + ("this constraint" if len(self.drop) == 1 else f"these {len(self.drop)} constraints")


@dataclass(frozen=True)
class Relaxation(Explanation):
    """By how little some rules must give, and in `result` a solution in which they do.

    If the other rules conflict by themselves, it has that `conflict` instead.
    """

    shortfall: Number | None = None  # in all
    relaxed: Mapping[Constraint, Number] = field(default_factory=dict)  # by how much each gives
    bound: Number = 0  # proved: no less will do

    @property
    def named(self) -> Sequence[Constraint]:
        return list(self.relaxed) or self.conflict

    @property
    def minimal(self) -> bool:
        """With a shortfall: whether it is proved least."""
        return super().minimal if self.shortfall is None else self.shortfall == self.bound

    @property
    def verdict(self) -> str:
        return super().verdict if self.shortfall is None else f"{self.status}: {self._finding()}"

    def _finding(self) -> str:
        if self.shortfall is None and self.conflict:
            return f"however much they give, {super()._finding()}"
        if self.shortfall is None:
            return f"they must give by at least {decimal_text(self.bound)}; stopped ({self.reason})"
        if not self.shortfall:
            return "there is a solution, so nothing has to give"
        rules, shortfall = rules_text(self.relaxed, " of them"), decimal_text(self.shortfall)
        return f"{rules} must give by {'' if self.minimal else 'at most '}{shortfall} in all"


@dataclass(frozen=True)
class WhyNot(Explanation):
    """The constraints that rule a condition out or, in `result`, the best solution in which it holds."""

    condition: str = ""
    best: Result | None = None  # without the condition, if there is something to optimize
    solvable: bool = True  # false if `conflict` needs no help from the condition

    @property
    def possible(self) -> bool | None:
        return None if self.status == UNKNOWN else self.result is not None

    @property
    def cost(self) -> list[Number] | None:
        """The older name of `costs`."""
        return self.costs

    @property
    def costs(self) -> list[Number] | None:
        """How much worse the condition makes each objective."""
        if not self.result or not self.best:
            return None
        signs = [-1 if objective.maximize else 1 for objective in self.network.objectives] or [1]
        pairs = zip(signs, self.result.reached, self.best.reached, strict=False)
        return [normalized(sign * (held - free)) for sign, held, free in pairs]

    def _finding(self) -> str:
        size, cost = len(self.conflict), self.costs
        if not self.solvable:
            return f"there is no solution even without `{self.condition}`: {super()._finding()}"
        if self.status == UNSATISFIABLE:
            causes = (
                "the domains alone" if not size else "this constraint" if size == 1 else f"these {size} constraints"
            )
            return f"`{self.condition}` is ruled out by {causes}"
        if cost is None or self.result is None or self.best is None:
            return f"`{self.condition}` is possible"
        wording = ObjectiveWording(self.network, self.result.distance is not None)
        held, free = wording.value(self.result.worth), wording.listed(self.best.reached)
        price = f"costs {', '.join(map(decimal_text, cost))}: {held} instead of {free}"
        if self.result.distance is not None:
            price = f"takes {held} instead of {wording.value(self.best.worth)}"
        is_free = self.result.worth == self.best.worth
        finding = f"`{self.condition}` is possible, and {f'costs nothing: {held}' if is_free else price}"
        return finding if self.status == OPTIMAL else f"{finding}; not proved; stopped ({self.reason})"
