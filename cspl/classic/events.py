"""What the algorithms tell `Settings.observer`, and make only when there is one. Nothing in an event changes later.

A* filters each child as it generates it, so the revisions that follow a visit belong to children of the visited node:

    Revised* (Generated | DeadEnd)                      the root is filtered
    Visited (Assumed Revised* (Generated | DeadEnd))*   a node is popped, then each of its children is made
    Visited Solved                                      a goal is popped

A dead end, even a dead root, never enters the agenda: it gets a `DeadEnd` and no `Visited`. Backtracking visits each
child as soon as it is made:

    Revised* (Visited | DeadEnd)            the root
    Assumed Revised* (Visited Solved? | DeadEnd)
    Backtracked                             a variable has run out of values

An optimizing search starts again from the root after each solution. Local search sends `Started Moved* Solved?`, and
a new `Started` at each restart; annealing adds `Cooled` and `Rejected`, and breeding a `Bred` before each child. The
searches by structure send `Planned`, `Conditioned`, `PassedUp`, `PassedDown` and `Solved`.

A `Queued` comes before each run of revisions. It, `Assumed` and `Revised` are the details, and cost more than the
search itself. An observer whose `wants_details` is false at the start of a node gets none for that node. The search
tree is the same either way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint


class Arc(NamedTuple):
    """A variable and a constraint on it. A pair of an `alldiff` is a `!=` with the label and span of the whole."""

    variable: Variable
    constraint: Constraint


@dataclass(frozen=True, slots=True)
class Assumption:
    """The variable takes one of `values`: a single value, or half of a domain too wide for a child per value."""

    variable: Variable
    values: Domain


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """A filtered node of the search tree. Its domains share memory with its parent's, so it is cheap to keep."""

    domains: Sequence[Domain]  # by variable index
    assumption: Assumption | None  # the latest; None at the root
    narrowed: tuple[int, ...]  # the variables that have fewer values than in the parent (at the root, the network)
    dead_end: bool
    g: int
    h: float

    @property
    def f(self) -> float:
        return self.g + self.h

    @property
    def forced(self) -> list[int]:
        """The variables that the assumption left with one value, besides its own."""
        assumed = self.assumption.variable.index if self.assumption else None
        return [index for index in self.narrowed if index != assumed and self.domains[index].size == 1]


@dataclass(frozen=True, slots=True)
class Counts:
    """The work so far."""

    nodes_generated: int
    nodes_expanded: int
    agenda_size: int  # 0 in backtracking, which has no agenda


@dataclass(frozen=True, slots=True)
class Generated:
    """A* has put a node into the agenda. If it is ever popped, its `Visited` carries this same object."""

    node: Node


@dataclass(frozen=True, slots=True)
class Visited:
    """A* has popped a node, or backtracking has stepped into one."""

    node: Node
    counts: Counts


@dataclass(frozen=True, slots=True)
class Assumed:
    """A child is being made. The revisions that follow filter it, starting from `domains`."""

    assumption: Assumption
    depth: int  # the child's g
    domains: Sequence[Domain]


@dataclass(frozen=True, slots=True)
class Queued:
    """Arcs wait, and none of them has been revised yet."""

    waiting: Sequence[Arc]
    domains: Sequence[Domain]
    depth: int


@dataclass(frozen=True, slots=True)
class Revised:
    """One REVISE*. It filters the child of the latest `Assumed`, or the root if `depth` is 0."""

    variable: Variable
    constraint: Constraint
    removed: Domain
    waiting: Sequence[Arc]  # after the revision, next first; a view, whose arcs are made as they are read
    domains: Sequence[Domain]  # after the revision
    depth: int


@dataclass(frozen=True, slots=True)
class Extended:
    """One step of path or k-consistency: combinations of `variables` that leave `through` no value are forbidden."""

    variables: tuple[Variable, ...]
    through: Variable
    removed: tuple[tuple[int, ...], ...]
    domains: Sequence[Domain]  # after the step


@dataclass(frozen=True, slots=True)
class DeadEnd:
    """The node just made has no solution below it."""

    node: Node
    variable: Variable | None  # the one left without a value, if any
    constraint: Constraint | None  # the one that failed, unless a domain was empty at the start or a hook gave up
    counts: Counts


@dataclass(frozen=True, slots=True)
class Skipped:
    """The node just visited gets no child for these colors: they are as unused as the one that is tried."""

    variable: Variable
    values: Domain
    tried: int


@dataclass(frozen=True, slots=True)
class Backtracked:
    """Every value of the variable has been tried, so the assumption before it is taken back."""

    variable: Variable
    depth: int  # of the assumptions on this variable


@dataclass(frozen=True, slots=True)
class Solved:
    values: Sequence[int]  # by variable index


@dataclass(frozen=True, slots=True)
class Started:
    """Local search begins, or begins again, from a full assignment."""

    values: Sequence[int]
    conflicts: int


@dataclass(frozen=True, slots=True)
class Moved:
    """Local search has given one variable a value."""

    variable: Variable
    value: int
    conflicts: int  # after the move


@dataclass(frozen=True, slots=True)
class Began:
    """A part of a consistency algorithm begins, such as "Initialize" or "pass 2"."""

    title: str
    waiting: Sequence[Arc] | None = None


@dataclass(frozen=True, slots=True)
class Learned:
    """What path or k-consistency has forbidden of some variables in the end, beyond the constraints."""

    variables: tuple[Variable, ...]
    forbidden: tuple[tuple[int, ...], ...]


@dataclass(frozen=True, slots=True)
class Cooled:
    temperature: float


@dataclass(frozen=True, slots=True)
class Rejected:
    """Annealing has not taken a move that adds `change` conflicts."""

    variable: Variable
    value: int
    change: int
    temperature: float


@dataclass(frozen=True, slots=True)
class Bred:
    """The next `Started` is a child with the mother's values before `cut`, and the father's from there on."""

    mother: Sequence[int]
    father: Sequence[int]
    cut: int


@dataclass(frozen=True, slots=True)
class Planned:
    """A component will be solved as a tree of bags, once the `cutset` has values. Parents come first."""

    cutset: tuple[Variable, ...]
    bags: tuple[tuple[tuple[Variable, ...], tuple[Variable, ...]], ...]  # what each shares with its parent; its own


@dataclass(frozen=True, slots=True)
class Conditioned:
    """The cutset has these values, and the rest is solved under them."""

    variables: tuple[Variable, ...]
    values: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class PassedUp:
    """A bag has told its parent which values of the `shared` variables its `own` cannot follow."""

    shared: tuple[Variable, ...]
    own: tuple[Variable, ...]
    removed: tuple[tuple[int, ...], ...]
    is_empty: bool  # none is left


@dataclass(frozen=True, slots=True)
class PassedDown:
    """A bag's own variables take values that agree with its parent's."""

    variables: tuple[Variable, ...]
    values: tuple[int, ...]


Filtering = Queued | Revised
Event = Generated | Visited | Assumed | Filtering | Extended | DeadEnd | Backtracked | Solved | Started | Moved
