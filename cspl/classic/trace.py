"""Observers that turn events into lines of text, and into the rows of a table. Give one to `Settings(observer=...)`."""

from collections.abc import Callable, Iterable, Sequence
from math import exp

from cspl.classic import events
from cspl.classic.readable import MOST_LISTED, constraint_name, domain_text, listed, value_text, values_text
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.text import counted, printable

DEEPEST_INDENT = 30
SAMPLED = 200  # constraints and variables that are measured to size the columns

Write = Callable[[str], object]


class Trace:
    headings: list[str]

    def __init__(self, network: Network, write: Write | None, *, in_full: bool, keeps_rows: bool) -> None:
        """`write` is handed each line, without a line end. Unless it is `in_full`, long lists are cut short."""
        self.network = network
        self.rows: list[list[str]] = []
        self.is_empty = True
        self._write, self._keeps_rows = write, keeps_rows
        self._most = None if in_full else MOST_LISTED

    def __call__(self, event: object) -> None:
        raise NotImplementedError

    def follow(self, network: Network, legends: Sequence[str]) -> None:
        """The events to come are of this network, which says the model's lists in plain variables."""
        self.network = network
        if self.is_empty and self._write:
            for legend in legends:
                self._write(printable(f"note: {legend}"))

    def _add(self, cells: list[str], *lines: str) -> None:
        self.is_empty = False
        if self._keeps_rows:
            self.rows.append(cells)
        for line in lines:
            if self._write:
                self._write(printable(line.rstrip()))

    def _listed(self, items: Iterable[str], count: int, separator: str = ", ") -> str:
        return listed(items, count, separator, self._most)

    def _left(self, variable: Variable, domain: Domain) -> str:
        return domain_text(self.network, variable, domain, self._most or 1000)

    def _combinations(self, variables: Sequence[Variable], rows: Sequence[Sequence[int]]) -> str:
        texts = (
            ", ".join(value_text(self.network, *pair) for pair in zip(variables, row, strict=True)) for row in rows
        )
        return self._listed((f"({text})" if len(variables) > 1 else text for text in texts), len(rows))

    def _cause(self, event: events.DeadEnd) -> str:
        if event.constraint is None:
            return f"{event.variable} has no values" if event.variable else "by is_dead_end"
        name = constraint_name(self.network, event.constraint)
        return f"{name} leaves {event.variable.name} no value" if event.variable else f"{name} is broken"


class RevisionTable(Trace):
    """A row for each revision: its number, the pair, the values removed, and the queue that is left.

    `domains` adds all the domains after it. `removals` leaves out the queue, and the revisions that remove nothing.
    """

    def __init__(
        self,
        network: Network,
        write: Write | None = print,
        *,
        domains: bool = False,
        removals: bool = False,
        in_full: bool = False,
        keeps_rows: bool = False,
    ) -> None:
        super().__init__(network, write, in_full=in_full, keeps_rows=keeps_rows)
        self._revisions = 0
        self._shows_domains, self._only_removals = domains, removals
        self._shows_queue = in_full or not removals
        self._domains: Sequence[Domain] = [variable.domain for variable in network.variables]
        self.headings = [
            "#",
            "variable",
            "constraint",
            "removed",
            *["domains"] * domains,
            *["queue"] * self._shows_queue,
        ]
        sample = network.variables[:SAMPLED]
        columns = [
            ["999"],
            [variable.name for variable in sample],
            [constraint_name(network, constraint) for constraint in network.constraints[:SAMPLED]],
            [values_text(network, variable, variable.domain) for variable in sample],
            [self._all_domains()] if domains else [],
            [],
        ]
        # Rows are written as they come, so the widths are a guess that a longer cell stretches.
        self._widths = [
            max(map(len, [heading, *cells])) for heading, cells in zip(self.headings, columns, strict=False)
        ]

    def follow(self, network: Network, legends: Sequence[str]) -> None:
        super().follow(network, legends)
        self._domains = [variable.domain for variable in network.variables]

    def __call__(self, event: object) -> None:
        match event:
            case events.Revised():
                self._domains = event.domains
                removed = values_text(self.network, event.variable, event.removed, self._most or 1000)
                self._revision(
                    event.variable.name, constraint_name(self.network, event.constraint), removed, event.waiting
                )
            case events.Extended(variables, through, combinations):
                self._domains = event.domains
                self._revision(
                    _names(variables), f"through {through.name}", self._combinations(variables, combinations)
                )
            case events.Began(title, waiting):
                self._remark(
                    title
                    if waiting is None or not self._shows_queue
                    else f"{title}, with the queue {self._queue(waiting)}"
                )
            case events.Learned(variables, forbidden):
                self._remark(f"learned: ({_names(variables)}) not in {{{self._combinations(variables, forbidden)}}}")
            case events.Assumed(assumption, depth):
                self._remark(f"assume {self._left(assumption.variable, assumption.values)} at depth {depth}")
            case events.DeadEnd():
                self._remark(f"dead end, {self._cause(event)}")
            case events.Solved():
                self._remark("solution")

    def _revision(self, variable: str, cause: str, removed: str, waiting: Sequence[events.Arc] | None = None) -> None:
        self._revisions += 1
        if self._only_removals and not removed:
            return
        cells = [str(self._revisions), variable, cause, removed or "-"]
        cells += [self._all_domains()] if self._shows_domains else []
        cells += ["" if waiting is None else self._queue(waiting)] if self._shows_queue else []
        self._widths = [max(width, len(cell)) for width, cell in zip(self._widths, cells, strict=True)]
        self._add(cells, *self._opening(), self._aligned(cells))

    def _remark(self, text: str) -> None:
        self._add(["", "", text], *self._opening(), text)

    def _opening(self) -> list[str]:
        return [self._aligned(self.headings)] if self.is_empty else []

    def _aligned(self, cells: Sequence[str]) -> str:
        return "  ".join(map(str.ljust, cells, self._widths))

    def _queue(self, waiting: Sequence[events.Arc]) -> str:
        arcs = (f"({arc.variable.name}, {constraint_name(self.network, arc.constraint)})" for arc in waiting)
        return self._listed(arcs, len(waiting), " ") or "empty"

    def _all_domains(self) -> str:
        return ", ".join(map(self._left, self.network.variables, self._domains))


class SearchTrace(Trace):
    """A line for each assumption, indented by its depth, and for each backtrack, move, pass and solution.

    With `scores`, which is meant for A*, the line of a popped node shows its g, h and f. With `domains` it shows all
    the domains, and not just those that have changed.
    """

    headings = ["depth", "step", "outcome"]

    def __init__(
        self,
        network: Network,
        write: Write | None = print,
        *,
        scores: bool = False,
        domains: bool = False,
        in_full: bool = False,
        keeps_rows: bool = False,
    ) -> None:
        super().__init__(network, write, in_full=in_full or domains, keeps_rows=keeps_rows)
        self._scores, self._shows_domains = scores, domains
        self._depth = 0  # of the node visited last
        self._is_child = False  # whether the next start has been bred
        self._move = "move"

    def __call__(self, event: object) -> None:
        match event:
            case events.Visited(node):
                self._visited(node)
            case events.DeadEnd(node):
                self._line(node.g, self._step(node.assumption), f"dead end, {self._cause(event)}")
            case events.Backtracked(variable, depth):
                self._line(depth, "backtrack", f"no more values for {variable.name}")
                self._depth = depth - 1
            case events.Skipped(variable, values, tried):
                like = f"unused so far, like {value_text(self.network, variable, tried)}"
                self._line(self._depth + 1, f"skip {self._left(variable, values)}", like)
            case events.Solved():
                self._line(self._depth, "solution")
            case events.Started() | events.Moved() | events.Cooled() | events.Rejected() | events.Bred():
                self._local(event)
            case _:
                self._by_structure(event)

    def _visited(self, node: events.Node) -> None:
        if self._scores and 0 < node.g <= self._depth:
            self._line(node.g, f"backtrack to depth {node.g - 1}")
        self._depth = node.g
        step = self._step(node.assumption) + (f" [g={node.g} h={node.h} f={node.f}]" if self._scores else "")
        assumed = node.assumption and node.assumption.variable.index
        shown = range(len(node.domains)) if self._shows_domains else sorted(set(node.narrowed) - {assumed})
        left = (self._left(self.network.variables[index], node.domains[index]) for index in shown)
        self._line(node.g, step, self._listed(left, len(shown)))

    def _local(self, event: object) -> None:
        variables = self.network.variables
        match event:
            case events.Started(values, conflicts):
                verb, self._move = ("child", "mutate") if self._is_child else ("start with", "move")
                self._is_child = False
                self._line(0, f"{verb} {self._assignment(variables, values)}", counted(conflicts, "conflict"))
            case events.Moved(variable, value, conflicts):
                self._line(0, f"{self._move} {self._assignment([variable], [value])}", counted(conflicts, "conflict"))
            case events.Cooled(temperature):
                self._line(0, f"temperature {temperature:.3g}")
            case events.Rejected(variable, value, change, temperature):
                chance = exp(-min(change, 10**300) / temperature)
                outcome = f"{counted(change, 'conflict')} more, which is taken with probability {chance:.2g}"
                self._line(0, f"reject {self._assignment([variable], [value])}", outcome)
            case events.Bred(mother, father, cut):
                self._is_child = True
                self._line(0, f"cross {self._genes(mother, cut)} with {self._genes(father, cut)}", f"cut after {cut}")

    def _by_structure(self, event: object) -> None:
        match event:
            case events.Planned(cutset, bags):
                if cutset:
                    self._line(0, "cutset", _names(cutset))
                if all(len(own) == 1 and len(shared) <= 1 for shared, own in bags):
                    texts = [
                        f"{own[0].name} (parent {shared[0].name})" if shared else own[0].name for shared, own in bags
                    ]
                    self._line(0, "order", self._listed(texts, len(bags)))
                else:
                    self._line(
                        0, "bags", self._listed((f"{{{_names(shared + own)}}}" for shared, own in bags), len(bags))
                    )
                self._depth = int(bool(cutset))
            case events.Conditioned(variables, values):
                self._line(0, f"assume {self._assignment(variables, values)}")
                self._depth = 1
            case events.PassedUp(shared, own, removed, is_empty):
                if shared:
                    outcome = (
                        f"removes {self._combinations(shared, removed) or 'nothing'}" + ", which leaves none" * is_empty
                    )
                    self._line(self._depth, f"up from {_names(own)} to {_names(shared)}", outcome)
                elif is_empty:
                    self._line(self._depth, f"root {_names(own)}", "no values fit")
            case events.PassedDown(variables, values):
                self._line(self._depth, "down", self._assignment(variables, values))

    def _assignment(self, variables: Sequence[Variable], values: Sequence[int]) -> str:
        pairs = zip(variables, values, strict=True)
        return self._listed(
            (f"{each.name} = {value_text(self.network, each, value)}" for each, value in pairs), len(values)
        )

    def _genes(self, values: Sequence[int], cut: int) -> str:
        genes = [value_text(self.network, *pair) for pair in zip(self.network.variables, values, strict=True)]
        return f"[{self._listed(genes[:cut], cut, ' ')} | {self._listed(genes[cut:], len(genes) - cut, ' ')}]"

    def _step(self, assumption: events.Assumption | None) -> str:
        return f"assume {self._left(assumption.variable, assumption.values)}" if assumption else "root"

    def _line(self, depth: int, step: str, outcome: str = "") -> None:
        indent = "  " * min(depth, DEEPEST_INDENT) + (f"(depth {depth}) " if depth > DEEPEST_INDENT else "")
        self._add([str(depth), step, outcome], f"{indent}{step}: {outcome}" if outcome else indent + step)


def _names(variables: Iterable[Variable]) -> str:
    return ", ".join(variable.name for variable in variables)
