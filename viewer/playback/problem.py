"""What is being watched: a problem that is loaded and laid out, and how to search it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from cspl.budget import Budget
from cspl.classic.searches import AStarSearch, TreeWalk, asks_for_fewest_colors
from cspl.errors import Error
from cspl.formats.data import Data
from cspl.loading import has_param_k, load_file, load_source
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Rule, Settings
from cspl.report.pictures.figures import figures
from cspl.report.pictures.graph import graph_of
from cspl.report.pictures.scene import Outline, Scene
from cspl.report.pictures.trips import lowered_outline
from cspl.scenarios import read_scenario
from cspl.solving.checker import Checker
from cspl.solving.lowered_search import lowered_within_limits
from cspl.solving.request import Request
from cspl.solving.searches import SearchChoice, search_class
from cspl.source import Source

from ..layout.graph import ConstraintGraph
from ..layout.placement import Layout


@dataclass(frozen=True)
class Input:
    """The arguments of `load_file`. Standard input can be read only once, so its `source` is kept.

    A problem that comes from Python is given as its `network`, and cannot be read again with another K.
    """

    file: str
    params: Mapping[str, object] = field(default_factory=dict)
    data: Data = None
    k: int | None = None
    source: Source | None = None
    network: Network | None = None
    assume: Sequence[str] = ()  # conditions that are added to it

    def with_k(self, k: int | None) -> Input:
        return replace(self, k=k, params={name: value for name, value in self.params.items() if name != "k"})

    def read(self, budget: Budget | None = None) -> Network:
        if self.network:
            return self.network
        if self.source:
            network = load_source(self.source, params=self.params, data=self.data, k=self.k, budget=budget)
        else:
            network = load_file(self.file, params=self.params, data=self.data, k=self.k, budget=budget)
        for warning in network.warnings:
            print(warning, file=sys.stderr)
        return network


@dataclass(frozen=True)
class Method:
    """A search, and its settings."""

    search: SearchChoice = "astar"
    inference: str | None = None
    variable: Rule | None = None
    value: Rule | None = None
    seed: int = 0
    time_limit: float | None = None
    textbook: bool = False
    explain: bool = False  # deduce step by step, and do not search

    def request(self, budget: Budget, observer: Callable[[object], None] | None = None) -> Request:
        """Raises `Error` for a setting that the search does not take."""
        if self.explain and self != Method(seed=self.seed, time_limit=self.time_limit, explain=True):
            raise Error("--explain makes deductions and no search, so it takes no options of a search")
        settings = Settings(seed=self.seed, budget=budget, textbook=self.textbook, observer=observer)
        settings.inference, settings.variable, settings.value = self.inference, self.variable, self.value
        return Request(self.search, settings)

    @cached_property
    def is_local(self) -> bool:
        return not search_class(self.search).complete

    @cached_property
    def has_tree(self) -> bool:
        return issubclass(search_class(self.search), TreeWalk) and not self.explain

    @cached_property
    def has_agenda(self) -> bool:
        return issubclass(search_class(self.search), AStarSearch) and not self.explain

    @property
    def makes_passes(self) -> bool:
        return self.search in ("tree", "cutset", "decompose")

    @property
    def shows_solutions_only(self) -> bool:
        return not (self.has_tree or self.is_local or self.makes_passes or self.explain)

    @property
    def filtering(self) -> str:
        """What follows an assumption. A search that makes none of its own gets GAC for those made by hand."""
        return self.inference or {"backtrack": "forward", "depth-first": "none"}.get(str(self.search), "gac")


class Problem:
    """The `network` that is watched is the `model`, unless that has list variables: steps need plain ones."""

    def __init__(self, input: Input, method: Method, model: Network) -> None:
        self.input, self.method, self.model = input, method, model
        self._lowered = (
            lowered_within_limits(model, Budget()) if model.families and not method.shows_solutions_only else None
        )
        self.network = self._lowered.network if self._lowered else model
        self.graph = ConstraintGraph(self.network)
        self.model_outline = Outline(model)
        self.outline = lowered_outline(self._lowered, self.model_outline) if self._lowered else self.model_outline
        self.legend = "; ".join(self._lowered.legends) if self._lowered else ""  # of the variables that hold the lists
        self._output: tuple[Values | None, tuple[str, Mapping[str, object]]] = None, ("", {})  # of the latest solution

    @staticmethod
    def load(input: Input, method: Method, budget: Budget | None = None, like: Problem | None = None) -> Problem:
        """Raises `Error` for a bad file. If `like` has the same graph, its layout is used again."""
        model = input.read(budget)
        problem = Problem(input, method, read_scenario(model, input.assume).applied_to(model))
        if problem.is_a_graph:  # laid out here, since the window would stand still meanwhile
            is_same = like and like.is_a_graph and like.graph.looks_like(problem.graph)
            problem.layout = like.layout if like and is_same else Layout(problem.graph, method.seed)
        return problem

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.graph, self.method.seed)

    @cached_property
    def is_a_graph(self) -> bool:
        """Whether its constraint graph says more than its page would: a coloring, or single variables and no chart."""
        if self.model.families:
            return False
        if self.graph.is_coloring or self.outline.once(graph_of):
            return True
        if any(array.axes and array.variables and not array.variables[0].hidden for array in self.network.declarations):
            return False
        scene = Scene(self.outline, [variable.domain for variable in self.network.variables])
        return not any(figure.variables for figure in figures(scene))

    @cached_property
    def asks_fewest_colors(self) -> bool:
        return len(self.network.objectives) == 1 and self.graph.is_coloring and asks_for_fewest_colors(self.network)

    @property
    def k(self) -> int | None:
        """The number of colors, if it is fixed."""
        if self.graph.is_coloring and not self.asks_fewest_colors:
            return self.network.variables[0].domain.size
        return self.input.k

    @cached_property
    def is_graph_file(self) -> bool:
        """Whether it can be read again with any number of colors, or with none."""
        return self.graph.is_coloring and not self.input.network and not self.network.constraints[0].quoted

    @cached_property
    def takes_k(self) -> bool:
        if self.is_graph_file or self.input.network or self.k is None:
            return self.is_graph_file
        spans = (each.span for each in self.network.declarations if each.span)
        return self.input.k is not None or any(has_param_k(span.source) for span in islice(spans, 1))

    @property
    def is_plain(self) -> bool:
        """Whether all domains can be shown and filtered, which those of list variables cannot."""
        return not self.network.families

    def restored(self, solution: Values) -> Values:
        """A solution of the network as one of the model."""
        if self._lowered:
            Checker(self.model).require(solution := self._lowered.restore(solution))
        return solution

    def output(self, solution: Values | None) -> tuple[str, Mapping[str, object]]:
        """What the model prints, or its mistake in printing; and what it shows."""
        if solution is None:
            return "", {}
        if solution is not self._output[0]:
            printer, outputs = self.model.printer, self.model.outputs
            try:
                shown = outputs.shown(solution) if outputs and outputs.shows else {}
                self._output = solution, (printer(solution) if printer else "", shown)
            except Error as error:
                self._output = solution, (str(error), {})
        return self._output[1]
