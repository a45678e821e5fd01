"""Filtering without search, by any of the consistency algorithms."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from cspl.classic.accelerated.gac import AcceleratedGAC
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.consistency.ac1 import ac1
from cspl.classic.consistency.ac3 import ac3
from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.forward_checking import forward_check
from cspl.classic.consistency.k_consistency import StrongConsistency
from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.consistency.path_consistency import PathConsistency
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.narrowing import within
from cspl.classic.readable import value_text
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


def _ac3(reviser: Reviser, draft: Draft, every_neighbor: bool = False) -> None:
    """A relation that is filtered by bounds may remove more on a second look, which AC-3 never takes."""
    ac3(reviser, draft, every_neighbor=every_neighbor)
    while reviser.revise_each(reviser.arcs(each for each in reviser.relations if each.approximate), draft):
        ac3(reviser, draft, every_neighbor=every_neighbor)


def _gac(reviser: Reviser, draft: Draft) -> None:
    gac = AcceleratedGAC(reviser)
    gac.initialize(draft)
    gac.filter(draft)


def _initialize_then_rerun(reviser: Reviser, draft: Draft, assumptions: Iterable[tuple[Variable, int]]) -> None:
    """As a search would: filter the whole problem first, and after each assumption only what that bears on."""
    gac = AcceleratedGAC(reviser)
    gac.initialize(draft)
    reviser.begin("Initialize", gac.queue)
    gac.filter(draft)
    for variable, value in assumptions:
        if draft.failure:
            return
        draft.narrow(variable.index, within(draft[variable.index], value, value))
        gac.queue = ArcQueue()
        if not draft.failure:
            gac.queue_neighbors(variable.index, None, draft)
        reviser.begin(f"Rerun after {variable.name} = {value_text(reviser.network, variable, value)}", gac.queue)
        gac.filter(draft)


def _learn(consistency: PathConsistency | StrongConsistency) -> None:
    consistency.run()
    if observer := consistency.reviser.observer:
        for event in consistency.learned():
            observer(event)


ALGORITHMS: dict[str, Callable[[Reviser, Draft], None]] = {
    "node": node_consistency,
    "forward": _forward,
    "ac1": ac1,
    "ac3": _ac3,
    "ac3-all": partial(_ac3, every_neighbor=True),
    "gac": _gac,
    "path": lambda reviser, draft: _learn(PathConsistency(reviser, draft)),
}


def propagate(
    network: Network,
    algorithm: str = "gac",
    *,
    strong: int | None = None,
    assumptions: Mapping[Variable, int] | Iterable[tuple[Variable, int]] = (),
    rerun: bool = False,
    settings: Settings | None = None,
) -> Propagation:
    """Make the assumptions, then filter with one of `ALGORITHMS`, or to strong k-consistency if `strong` gives k.

    With `rerun`, GAC filters before the assumptions, and again after each.
    """
    if rerun and (algorithm != "gac" or strong is not None):
        raise Error("--rerun shows the steps of GAC, so it does not go with another algorithm")
    if algorithm not in ALGORITHMS:
        raise Error(f"there is no algorithm named {algorithm!r}", hint=f"choose from {', '.join(ALGORITHMS)}")
    if strong is not None and strong < 1:
        raise Error(f"strong k-consistency needs a k of at least 1, not {strong}")
    network = network.feasible()
    reviser = AcceleratedReviser(network, settings or Settings(), Statistics(), literal=True, effort=EFFORT)
    draft = reviser.root()
    pairs = assumptions.items() if isinstance(assumptions, Mapping) else assumptions
    if rerun:
        _initialize_then_rerun(reviser, draft, pairs)
        return _outcome(reviser, draft)
    for variable, value in pairs:
        draft.narrow(variable.index, within(draft[variable.index], value, value))
    if strong is None:
        ALGORITHMS[algorithm](reviser, draft)
    else:
        _learn(StrongConsistency(reviser, draft, strong))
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
