"""A constraint language for Python people.

    >>> import cspl
    >>> cspl.solve(cspl.parse("var x in 1..9\\nx * x == 49")).solution
    {'x': 7}

The names in `__all__` are the public API. They are imported when one is first used.
"""

import os

from cspl.version import VERSION as __version__

TYPE_CHECKING = False  # `typing` is slow to import, and until the command begins, Ctrl-C gives a traceback

# An installation has `grammar` and `viewer` inside this package. In a checkout they stand beside it.
if not os.path.isdir(os.path.join(__path__[0], "grammar")):
    __path__.append(os.path.dirname(__path__[0]))

if TYPE_CHECKING:
    from cspl.api import check, count, explain, load, parse, propagate, solutions, solve, view
    from cspl.budget import Budget, Stopped
    from cspl.classic.public import AStar, AStarColoring, AStarGAC, State
    from cspl.errors import Error
    from cspl.network.network import Network
    from cspl.network.search import Settings
    from cspl.solving.explaining.explanation import Explanation
    from cspl.solving.findings import Findings
    from cspl.solving.propagation import Propagation
    from cspl.solving.result import Result
else:

    def __getattr__(name):
        """Every command and worker imports this package, and most need only a part of what it offers."""
        if name not in __all__:
            raise AttributeError(f"module 'cspl' has no attribute {name!r}")
        import cspl.api as api

        if hasattr(api, name):
            return getattr(api, name)
        from cspl.classic import public

        return getattr(public, name)

    def __dir__():
        return __all__


def load_ipython_extension(ipython: object) -> None:
    """What `%load_ext cspl` calls, to add the `%%cspl` cell."""
    from cspl.notebook import register

    register(ipython)


__all__ = [
    "AStar",
    "AStarColoring",
    "AStarGAC",
    "Budget",
    "Error",
    "Explanation",
    "Findings",
    "Network",
    "Propagation",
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
    "propagate",
    "solutions",
    "solve",
    "view",
]
