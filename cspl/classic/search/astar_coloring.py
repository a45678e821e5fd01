"""What A*-GAC gains from knowing that it colors a graph: the unused colors are all alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from cspl.classic.domains import Domains
from cspl.classic.events import Skipped
from cspl.classic.narrowing import within
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.state import Draft, State
from cspl.errors import Error
from cspl.network.coloring import coloring_edges
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics


class AStarColoring(AStarGAC):
    """Gives a vertex a child for each color in use that it can take, and for just one new color.

    So it skips the colorings that only rename the colors of another; `AStarGAC` finds them all. `highest` leaves out
    the colors above it.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings | None = None,
        statistics: Statistics | None = None,
        *,
        highest: int | None = None,
    ) -> None:
        if coloring_edges(network) is None:
            hint = "all variables must have the same domain, and every constraint must be `x != y`"
            raise Error("this problem is not a graph coloring", hint=hint)
        super().__init__(network, settings, statistics)
        self.highest = highest
        self._counted = Domains.of(variable.domain for variable in network.variables)
        self._uses = Counter(domain.low for domain in self._counted if domain.size == 1)  # vertices of each color

    def initial_domains(self) -> Draft:
        draft = super().initial_domains()
        if self.highest is not None:
            colors = within(draft[0], draft[0].low, self.highest)
            for vertex in self.network.variables:
                draft.narrow(vertex.index, colors)
        return draft

    def choices(self, state: State, variable: Variable) -> Iterable[Domain]:
        colors = AStarGAC.choices(self, state, variable)
        if self.settings.textbook:
            return colors
        in_use = self._colors_in_use(state.current)
        chosen = list(islice(_with_one_new(colors, in_use), self._needed(state, variable)))
        if self.settings.observer and (unused := state.current.at(variable.index).difference(in_use)).size > 1:
            for new in (color for color in chosen if color.low in unused):
                self.settings.observer(Skipped(variable, unused.difference(new), new.low))
        return chosen

    def _needed(self, state: State, variable: Variable) -> int:
        colors = state.current.at(variable.index)
        unused = colors.difference(self._colors_in_use(state.current)).size
        return colors.size - unused + min(unused, 1)

    def _colors_in_use(self, domains: Domains) -> Domain:
        """Recount only the vertices that differ from the state asked about last."""
        for vertex in domains.differences(self._counted):
            for domain, change in (self._counted.at(vertex), -1), (domains.at(vertex), 1):
                if domain.size == 1:
                    self._uses[domain.low] += change
        self._counted = domains
        return Domain.of(color for color, uses in self._uses.items() if uses)


def _with_one_new(colors: Iterable[Domain], in_use: Domain) -> Iterator[Domain]:
    has_new = False
    for color in colors:
        if color.low in in_use or not has_new:
            has_new |= color.low not in in_use
            yield color
