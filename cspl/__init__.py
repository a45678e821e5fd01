"""A constraint language for Python people.

    >>> import cspl
    >>> cspl.solve(cspl.parse("var x in 1..9\\nx * x == 49")).solution
    {'x': 7}

The names in `__all__` are the public API. Each is imported when it is first used, so importing cspl costs nothing.
"""

from cspl.version import VERSION as __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from cspl.api import check, count, explain, load, parse, solutions, solve
    from cspl.budget import Budget, Stopped
    from cspl.classic.search.astar import AStar
    from cspl.classic.search.astar_coloring import AStarColoring
    from cspl.classic.search.astar_gac import AStarGAC
    from cspl.classic.state import State
    from cspl.errors import Error
    from cspl.network.network import Network
    from cspl.network.search import Settings
    from cspl.solving.check import Findings
    from cspl.solving.explain import Explanation
    from cspl.solving.result import Result
else:
    _HOMES = {
        "AStar": "cspl.classic.search.astar",
        "AStarColoring": "cspl.classic.search.astar_coloring",
        "AStarGAC": "cspl.classic.search.astar_gac",
        "Budget": "cspl.budget",
        "Error": "cspl.errors",
        "Explanation": "cspl.solving.explain",
        "Findings": "cspl.solving.check",
        "Network": "cspl.network.network",
        "Result": "cspl.solving.result",
        "Settings": "cspl.network.search",
        "State": "cspl.classic.state",
        "Stopped": "cspl.budget",
    }

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'cspl' has no attribute {name!r}")
        globals()[name] = getattr(__import__(_HOMES.get(name, "cspl.api"), fromlist=[name]), name)
        return globals()[name]

    def __dir__():
        return __all__


__all__ = [
    "AStar",
    "AStarColoring",
    "AStarGAC",
    "Budget",
    "Error",
    "Explanation",
    "Findings",
    "Network",
    "Result",
    "Settings",
    "State",
    "Stopped",
    "__version__",
    "check",
    "count",
    "explain",
    "load",
    "parse",
    "solutions",
    "solve",
]
