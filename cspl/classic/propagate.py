"""Filtering without search, by any of the consistency algorithms."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cspl.classic.accelerated.gac import AcceleratedGAC
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.consistency.ac1 import ac1
from cspl.classic.consistency.ac3 import ac3
from cspl.classic.consistency.forward_checking import forward_check
from cspl.classic.consistency.k_consistency import StrongConsistency
from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.consistency.path_consistency import PathConsistency
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.narrowing import within
from cspl.classic.state import Draft
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings, Statistics

EFFORT = 1_000_000  # far more than in a search, since there is only one state to filter


@dataclass(frozen=True)
class Propagation:
    status: str  # "solved", "open" or "contradiction"
    domains: Sequence[Domain]  # by variable index; after a contradiction, as they were when it was found
    revisions: int
    emptied: Variable | None = None  # the variable that a contradiction left without a value
    failed: Constraint | None = None  # the constraint under which the contradiction was found
    approximate: bool = False  # some constraint was too wide for full filtering, so values without support may be left


def _forward(reviser: Reviser, draft: Draft) -> None:
    assumed = list(dict.fromkeys(draft.log))
    node_consistency(reviser, draft)
    assigned = set()
    for variable in assumed:
        assigned.add(variable)
        forward_check(reviser, draft, variable, assigned)


def _ac3(reviser: Reviser, draft: Draft) -> None:
    """A relation that is filtered by bounds may remove more on a second look, which AC-3 never takes."""
    ac3(reviser, draft)
    while reviser.revise_each(reviser.arcs(each for each in reviser.relations if each.approximate), draft):
        ac3(reviser, draft)


def _gac(reviser: Reviser, draft: Draft) -> None:
    gac = AcceleratedGAC(reviser)
    gac.initialize(draft)
    gac.filter(draft)


ALGORITHMS: dict[str, Callable[[Reviser, Draft], None]] = {
    "node": node_consistency,
    "forward": _forward,
    "ac1": ac1,
    "ac3": _ac3,
    "gac": _gac,
    "path": lambda reviser, draft: PathConsistency(reviser, draft).run(),
}


def propagate(
    network: Network,
    algorithm: str = "gac",
    *,
    strong: int | None = None,
    assumptions: Mapping[Variable, int] | Iterable[tuple[Variable, int]] = (),
    settings: Settings | None = None,
) -> Propagation:
    """Make the assumptions, then filter with one of `ALGORITHMS`, or to strong k-consistency if `strong` gives k."""
    if algorithm not in ALGORITHMS:
        raise Error(f"there is no algorithm named {algorithm!r}", hint=f"choose from {', '.join(ALGORITHMS)}")
    if strong is not None and strong < 1:
        raise Error(f"strong k-consistency needs a k of at least 1, not {strong}")
    network = network.feasible()
    reviser = AcceleratedReviser(network, settings or Settings(), Statistics(), literal=True, effort=EFFORT)
    draft = reviser.root()
    for variable, value in assumptions.items() if isinstance(assumptions, Mapping) else assumptions:
        draft.narrow(variable.index, within(draft[variable.index], value, value))
    if strong is None:
        ALGORITHMS[algorithm](reviser, draft)
    else:
        StrongConsistency(reviser, draft, strong).run()
    return _outcome(reviser, draft)


def _outcome(reviser: Reviser, draft: Draft) -> Propagation:
    network, domains = reviser.network, draft.snapshot()
    if draft.failure:
        variable, relation = draft.failure
        emptied = None if variable is None else network.variables[variable]
        failed = None if relation is None else relation.constraint
        return Propagation("contradiction", domains, reviser.revisions, emptied, failed)
    if draft.spare_values:
        approximate = any(relation.approximate for relation in reviser.relations)
        return Propagation("open", domains, reviser.revisions, approximate=approximate)
    # The weaker algorithms can leave one value each without having looked at every constraint.
    values = [domain.low for domain in domains]
    failed = next((constraint for constraint in network.constraints if not constraint.holds(values)), None)
    return Propagation("contradiction" if failed else "solved", domains, reviser.revisions, failed=failed)
