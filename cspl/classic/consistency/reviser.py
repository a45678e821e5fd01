"""What all the filtering algorithms stand on: the relations of a network, and one counted, observed revision."""

from collections.abc import Iterable, Iterator

from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.domains import Domains
from cspl.classic.events import Assumed, Assumption, Revised
from cspl.classic.memory import MemoryWatch
from cspl.classic.relations.relation import WIDE, Arc, Relation, Work
from cspl.classic.relations.split import relations_of
from cspl.classic.state import Draft, Failure, State
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

EFFORT = 20_000  # for one revision in a search


class Reviser:
    """Variables are given by their indexes.

    `literal` asks for every revision of the textbook. Otherwise the algorithms may leave out those that are known to
    remove nothing, which leads to the same domains sooner.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings,
        statistics: Statistics,
        *,
        literal: bool = False,
        effort: int | None = None,
    ) -> None:
        self.network = network
        self.observer = settings.observer
        # Which relation fails first depends on the order of revisions, and dom/wdeg must not depend on being watched.
        self._always_literal = literal or settings.variable == "wdeg"
        self._start_node(0)
        self.work = Work(settings.budget, statistics, effort or EFFORT)
        self.revisions = 0
        self.relations: list[Relation] = []  # in source order
        self.relations_on: list[list[Relation]] = [[] for _ in network.variables]
        memory = MemoryWatch()
        for constraint in network.constraints:
            for relation in relations_of(constraint):
                self.relations.append(relation)
                for variable in relation.scope:
                    self.relations_on[variable].append(relation)
                if len(self.relations) % 64 == 0:
                    settings.budget.check()
                    memory.check()

    def root(self) -> Draft:
        """The full domains. It has failed already if one is empty or a constant constraint is false."""
        domains = [variable.domain for variable in self.network.variables]
        draft = Draft(Domains.of(domains), sum(domain.size - 1 for domain in domains))
        empty = (Failure(variable, None) for variable, domain in enumerate(domains) if not domain)
        false = (Failure(None, each) for each in self.relations if not each.scope and not each.constraint.chunk(()))
        draft.failure = next(empty, None) or next(false, None)
        self._start_node(0)
        return draft

    def assume(self, state: State, assumption: Assumption) -> Draft:
        """A child of the state, not yet filtered."""
        self.work.budget.check()
        draft = state.draft()
        draft.narrow(assumption.variable.index, assumption.values)
        self._start_node(state.depth + 1)
        if self._watcher:
            self._watcher(Assumed(assumption, self._depth, draft.snapshot()))
        return draft

    def _start_node(self, depth: int) -> None:
        self._depth = depth
        self._watcher = self.observer if getattr(self.observer, "wants_details", True) else None
        self.literal = self._always_literal or self._watcher is not None

    def arcs(self, relations: Iterable[Relation]) -> Iterator[Arc]:
        """Each of the relations with each of its variables."""
        for relation in relations:
            self.work.budget.check()
            for variable in relation.scope:
                yield variable, relation

    def may_skip(self, relation: Relation, draft: Draft) -> bool:
        return len(relation.scope) > WIDE and not self.literal and relation.idle(draft, self.work)

    def revise(self, variable: int, relation: Relation, draft: Draft) -> bool:
        """REVISE*: keep the values of the variable that have a support under the relation. Says if any was removed."""
        self.work.budget.check()
        self.revisions += 1
        kept = relation.revise(variable, draft, self.work)
        if kept.size == draft[variable].size:
            return False
        draft.narrow(variable, kept, relation)
        return True

    def report(self, arc: Arc, before: Domain, draft: Draft, queue: ArcQueue) -> None:
        """Tell the observer of the revision just made."""
        if self._watcher:
            variable, relation = arc
            removed = before.difference(draft[variable])
            waiting = queue.view(self.network)
            shown = self.network.variables[variable]
            self._watcher(Revised(shown, relation.constraint, removed, waiting, draft.snapshot(), self._depth))

    def revise_each(self, arcs: Iterable[Arc], draft: Draft) -> bool:
        """Revise the arcs once, in order, until a domain is empty. Says if any value was removed."""
        queue, changes = ArcQueue(arcs), len(draft.log)
        while queue.waiting and not draft.failure:
            variable, relation = arc = queue.pop()
            before = draft[variable]
            self.revise(variable, relation, draft)
            self.report(arc, before, draft, queue)
        return len(draft.log) > changes

    def require_binary(self, algorithm: str) -> None:
        for relation in self.relations:
            if len(relation.scope) > 2:
                raise Error(
                    f"{algorithm} takes constraints on one or two variables, and this one has {len(relation.scope)}",
                    relation.constraint.span,
                    hint="`cspl convert --binary` rewrites the problem with binary constraints; GAC takes it as it is",
                )
