"""Search states. They hold only what differs from the network: the current domains."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from cspl.classic.domains import Domains
from cspl.classic.events import Assumption, Counts, DeadEnd, Node
from cspl.classic.readable import ReadableDomain, ReadableDomains, constraint_name, domain_text, listed
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network

UNNAMED = Network()  # of a draft that no hook will see


class Cause(Protocol):
    """What a state needs to know of the relation that narrowed a domain."""

    scope: tuple[int, ...]

    @property
    def constraint(self) -> Constraint: ...


class Failure(NamedTuple):
    """Why a state is a dead end: the variable left without a value, the relation that failed, or both."""

    variable: int | None
    relation: Cause | None


class Draft(dict[int, Domain]):
    """A state while it is being filtered. Read a domain with `draft[variable]` and change it with `narrow`."""

    __slots__ = ("_saved", "_snapshot", "base", "failure", "log", "network", "spare_values")

    def __init__(self, base: Domains, spare_values: int = 0, network: Network = UNNAMED) -> None:
        self.network = network
        self.base = self._snapshot = base
        self.spare_values = spare_values
        self.log: list[int] = []  # the variable of each change
        self.failure: Failure | None = None
        self._saved = 0

    def __missing__(self, variable: int) -> Domain:
        domain = self[variable] = self.base.at(variable)
        return domain

    def narrow(self, variable: int, domain: Domain, cause: Cause | None = None) -> None:
        self.spare_values -= self[variable].size - domain.size
        self[variable] = domain
        self.log.append(variable)
        if not domain.size:
            self.failure = Failure(variable, cause)

    def snapshot(self) -> Domains:
        """The domains as they are now."""
        if self._saved < len(self.log):
            self._snapshot = self._snapshot.updated({variable: self[variable] for variable in self.log[self._saved :]})
            self._saved = len(self.log)
        return self._snapshot

    def changed_since(self, earlier: Draft, changes: int) -> Iterable[int]:
        """The variables that may differ from what a draft held when its log was `changes` long."""
        if earlier is self:
            return self.log[changes:]
        return {*earlier.log, *earlier.base.differences(self.base), *self.log}


class State:
    """A filtered state. It stores its differences from its parent, and works out its domains when first asked.

    `state[variable]` or `state["name"]` is what a variable has left.
    """

    __slots__ = ("_base", "_changes", "_domains", "_node", "assumption", "depth", "failure", "network", "spare_values")

    def __init__(self, draft: Draft, assumption: Assumption | None = None, depth: int = 0) -> None:
        self.network = draft.network
        self.assumption = assumption  # the latest
        self.depth = depth  # the number of assumptions
        self.failure = draft.failure
        self.spare_values = draft.spare_values  # the sum over variables of (domain size - 1)
        self._base = draft.base
        self._changes = {variable: draft[variable] for variable in draft.log}
        self._domains: Domains | None = None
        self._node: Node | None = None

    @property
    def domains(self) -> Domains:
        """The values left, by variable index. They print in the model's words."""
        return self.current if self.network is UNNAMED else ReadableDomains(self.current, self.network)

    @property
    def current(self) -> Domains:
        """The same without names, which is quicker to read."""
        if self._domains is None:
            self._domains = self._base.updated(self._changes)
        return self._domains

    @property
    def parent_domains(self) -> Domains:
        """The values that were left before the latest assumption; at the root, the full domains."""
        return self._base

    @property
    def unassigned(self) -> list[Variable]:
        """The variables that the search may branch on, as declared."""
        return [each for each, domain in zip(self.network.variables, self.current, strict=True) if domain.size > 1]

    def is_assigned(self, variable: Variable) -> bool:
        return self.current.at(variable.index).size <= 1

    def __getitem__(self, variable: Variable | str) -> ReadableDomain:
        if not isinstance(variable, Variable):
            named = [each for each in self.network.variables if each.name == variable]
            if not named:
                some = listed((each.name for each in self), len(self.network.variables))
                raise KeyError(f"{variable!r} is neither a variable nor the name of one; there are {some}")
            variable = named[0]
        return ReadableDomain(self.current.at(variable.index), variable, self.network)

    def __iter__(self) -> Iterator[Variable]:
        return iter(self.network.variables)

    def __contains__(self, variable: object) -> bool:
        return any(each is variable or each.name == variable for each in self)

    def __repr__(self) -> str:
        network = self.network
        text = ", ".join(domain_text(network, each, self.current.at(each.index), 100) for each in network.variables)
        if self.failure and self.failure.relation:
            text += f"; dead end by {constraint_name(network, self.failure.relation.constraint)}"
        return f"<State {text}>"

    def draft(self) -> Draft:
        """The start of a child."""
        return Draft(self.current, self.spare_values, self.network)

    def solution(self) -> tuple[int, ...]:
        """The values of a state in which every variable has just one."""
        return tuple([domain.low for domain in self.current])

    def assignment(self) -> list[int | None]:
        """The value of each variable that has just one, and None for the others."""
        return [domain.low if domain.size == 1 else None for domain in self.current]

    def node(self, h: float, *, dead_end: bool = False) -> Node:
        """The state as observers see it: the same object each time."""
        if self._node is None:
            self._node = Node(self.current, self.assumption, tuple(self._changes), dead_end, self.depth, h)
        return self._node

    def dead_end(self, network: Network, counts: Counts) -> DeadEnd:
        variable, relation = self.failure or (None, None)  # neither, if a hook has called it a dead end
        return DeadEnd(
            self.node(max(self.spare_values, 0), dead_end=True),
            None if variable is None else network.variables[variable],
            None if relation is None else relation.constraint,
            counts,
        )
