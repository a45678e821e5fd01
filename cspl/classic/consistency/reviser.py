"""What all the filtering algorithms stand on: the relations of a network, and one counted, observed revision."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from cspl.classic.consistency.arc_queue import ArcQueue
from cspl.classic.consistency.relation import Arc, Relation, Work, part_of
from cspl.classic.domains import Domains
from cspl.classic.events import Assumed, Assumption, Began, Queued, Revised
from cspl.classic.memory import MemoryWatch
from cspl.classic.state import Draft, Failure, State
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Global
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

EFFORT = 20_000  # see `Work.effort`


class Reviser:
    """Variables are given by their indexes.

    `literal` tells the accelerated algorithms to make every revision of the textbook, as they also do while an observer
    wants the details. Otherwise they may leave out those that are known to remove nothing.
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
        self.settings = settings
        self.observer = settings.observer
        # Which relation fails first depends on the order of revisions, and dom/wdeg must not depend on being watched.
        self._always_literal = literal or settings.textbook or settings.variable == "wdeg"
        self._start_node(0)
        self.work = Work(settings.budget, statistics, effort or EFFORT)
        self.revisions = 0
        self.relations: list[Relation] = []  # in source order
        self.relations_on: list[list[Relation]] = [[] for _ in network.variables]
        memory = MemoryWatch()
        for relation in self.make_relations():
            self.relations.append(relation)
            for variable in relation.scope:
                self.relations_on[variable].append(relation)
            if len(self.relations) % 64 == 0:
                settings.budget.check()
                memory.check()

    def make_relations(self) -> Iterator[Relation]:
        """One for each constraint, and for an `alldiff` one `!=` for each pair."""
        for constraint in self.network.constraints:
            expression = constraint.expression
            if isinstance(expression, Global) and expression.operator == "alldiff" and len(expression.operands) > 1:
                for pair in combinations(expression.operands, 2):
                    yield Relation(part_of(constraint, build.apply("!=", *pair)))
            else:
                yield Relation(constraint)

    def root(self) -> Draft:
        """The full domains. It has failed already if one is empty or a constant constraint is false."""
        domains = [variable.domain for variable in self.network.variables]
        draft = Draft(Domains.of(domains), sum(domain.size - 1 for domain in domains), self.network)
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

    def revise(self, variable: int, relation: Relation, draft: Draft) -> bool:
        """REVISE*: keep the values of the variable that have a support under the relation. Says if any was removed."""
        self.work.budget.check()
        self.revisions += 1
        kept = relation.revise(variable, draft, self.work)
        if kept.size == draft[variable].size:
            return False
        draft.narrow(variable, kept, relation)
        return True

    def begin(self, title: str, queue: ArcQueue | None = None) -> None:
        if self._watcher:
            self._watcher(Began(title, queue.view(self.network) if queue else None))

    def report_queue(self, draft: Draft, queue: ArcQueue) -> None:
        if self._watcher and queue.waiting and not draft.failure:
            self._watcher(Queued(queue.view(self.network), draft.snapshot(), self._depth))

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
        self.report_queue(draft, queue)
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
