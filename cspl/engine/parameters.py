"""What a test or an experiment can change about one run of the engine. No setting can make an answer wrong."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace

from cspl.engine.tuning import SLICE

PRESOLVE = ("normal-form", "components", "peeling", "cliques", "fewest-values", "value-symmetry", "row-symmetry")
STRATEGIES = (
    "routes",
    "without-lists",
    "first-solution",
    "depth-first",
    "learning",
    "linear",
    "neighborhoods",
    "totals",
    "cores",
    "walk",
    "annealing",
)
INFERENCE = ("tabulation", "probing", "redundant-propagators", "exclusive-tasks", "least-loads", "linear-probing")
CUTS = ("rounding-cuts", "gomory-cuts", "clique-cuts", "route-cuts", "completion-cuts", "nearest-cuts")
LISTERS = ("blocking-lister", "linear-lister", "sampler", "component-counter")
MECHANISMS = PRESOLVE + STRATEGIES + INFERENCE + CUTS + LISTERS


@dataclass(frozen=True)
class Parameters:
    """Most mechanisms wait until a problem has proved hard. One that is `forced` runs from the first node, wherever it
    applies at all. The limits choose between two ways to do one thing, and a small problem takes only one of them."""

    off: Collection[str] = ()
    forced: Collection[str] = ()

    checks_explanations: bool = False  # holds every inference to the evaluator: for small problems only
    planted: Sequence[Sequence[int]] = ()  # known solutions of the network, which no step may lose

    slice: int = SLICE  # work in one turn of a strategy
    max_holes_span: int = 4096  # of a variable that gets a bitset; a wider one has its bounds, and clauses for its gaps
    max_nested: int = 100  # levels of definitions that are flattened within each other; Python's stack is small
    long_sum: int = 32  # terms; a longer sum is kept current as its terms rise, and not added up anew
    max_explained: int = 200_000  # words in the bitsets of a table whose explanations are worked out exactly
    max_resolved: int = 10_000  # events after a single decision; with more, the decision is just negated
    max_effort: int = 250_000  # entries that are written into the rows of a linear program
    max_remembered: int = 5_000_000  # values, in the solutions that are kept so that several listers repeat none

    def __post_init__(self) -> None:
        if unknown := sorted({*self.off, *self.forced}.difference(MECHANISMS)):
            raise ValueError(f"no mechanism is called {unknown[0]!r}; there are {', '.join(MECHANISMS)}")
        if both := sorted({*self.off}.intersection(self.forced)):
            raise ValueError(f"{both[0]!r} is both off and forced")
        for name in (field.name for field in fields(self) if field.type == "int"):
            least = int(name == "slice")
            if not isinstance(value := getattr(self, name), int) or value < least:
                raise ValueError(f"{name} must be a whole number from {least}, and is {value!r}")

    def allows(self, mechanism: str) -> bool:
        return mechanism not in self.off

    def forces(self, mechanism: str) -> bool:
        return mechanism in self.forced

    def without(self, *mechanisms: str) -> Parameters:
        forced = [name for name in self.forced if name not in mechanisms]
        return replace(self, off=(*self.off, *mechanisms), forced=forced)

    def only(self, *strategies: str) -> Parameters:
        """With all other strategies off."""
        self.without(*strategies)  # for its check of the names
        return self.without(*(name for name in STRATEGIES if name not in strategies))


DEFAULTS = Parameters()
