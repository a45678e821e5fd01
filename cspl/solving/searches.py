"""The searches by name. The engine and the classic algorithms are each imported only when one of theirs is used."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from cspl.errors import Error
from cspl.network.calls import MOST_LISTED
from cspl.network.network import Network
from cspl.network.search import Search, Settings


def _engine() -> type[Search]:
    from cspl.engine.engine_search import EngineSearch

    return EngineSearch


def _classic(name: str) -> type[Search]:
    from cspl.classic.searches import CLASSIC_SEARCHES

    return CLASSIC_SEARCHES[name]


_CLASSIC = "astar", "backtrack", "depth-first", "tree", "cutset", "decompose"
_LOCAL = "min-conflicts", "hill-climb", "anneal", "genetic"
SEARCHES: dict[str, Callable[[], type[Search]]] = {
    "auto": _engine,
    **{name: partial(_classic, name) for name in (*_CLASSIC, *_LOCAL)},
}
SearchChoice = str | type  # one of those names, or the caller's own subclass of `AStarGAC`

# The settings that only some searches take, with their possible values.
CHOICES = {
    "inference": ("none", "forward", "gac"),
    "variable": ("first", "mrv", "mrv-degree", "wdeg"),
    "value": ("first", "lcv"),
}

# Past this many variables, min-conflicts that nobody watches runs in the engine.
LARGE_NETWORK = 300


@dataclass(frozen=True)
class Workers:
    """Where to search: on `jobs` local processes (0 for all cores), an executor, or the Dask scheduler `cluster`."""

    jobs: int = 1
    executor: object = None
    cluster: str | None = None

    @property
    def parallel(self) -> bool:
        return self.jobs != 1 or self.executor is not None or self.cluster is not None


def make_search(name: SearchChoice, network: Network, settings: Settings, workers: Workers | None = None) -> Search:
    """A search that is ready to run. Raises `Error` for an unknown name, or a setting that the search does not take."""
    kind = search_class(name)
    require_settings(name, settings)
    if network.families and not (kind.takes_lists and _has_use_for_lists(network)):
        from cspl.solving.lowered_search import LoweredSearch

        return LoweredSearch(
            network, settings, partial(make_search, name, workers=workers), by_legs=name not in ("auto", *_LOCAL)
        )
    if workers is not None and workers.parallel:
        return _parallel_search(name, network, settings, workers)
    by_chunks = network.call_combinations > MOST_LISTED  # the engine would need tables of the Python functions
    if name == "auto" and by_chunks:
        return search_class("backtrack")(network, settings)
    literal = settings.observer is not None or settings.textbook or by_chunks
    if name == "min-conflicts" and not literal and len(network.variables) > LARGE_NETWORK:
        from cspl.engine.local.search import MinConflictsSearch

        if search := MinConflictsSearch.if_suited(network, settings):
            return search
    return kind(network, settings)


def _has_use_for_lists(network: Network) -> bool:
    """Not if they are all given, nor if the chunks of Python functions leave the search to backtracking."""
    from cspl.network.lowering.lowered import given_lists

    return network.call_combinations <= MOST_LISTED and len(given_lists(network)) < len(network.families)


def _parallel_search(name: SearchChoice, network: Network, settings: Settings, workers: Workers) -> Search:
    if name != "auto":
        raise Error(
            f"the search '{search_name(name)}' runs on one job only", hint="use --search auto with --jobs or --cluster"
        )
    from cspl.parallel.pools.opening import open_pool
    from cspl.parallel.search import ParallelSearch

    return ParallelSearch(
        network, settings, open_pool(workers.jobs, workers.executor, workers.cluster, settings.budget)
    )


def search_name(search: SearchChoice) -> str:
    return search if isinstance(search, str) else search.__name__


def search_class(name: SearchChoice) -> type[Search]:
    if not isinstance(name, str):
        from cspl.classic.searches import own_search

        return own_search(name)
    _require_choice("search", name, SEARCHES)
    return SEARCHES[name]()


def require_settings(name: SearchChoice, settings: Settings) -> None:
    """Raise `Error` unless the search of that name takes every choice that the settings make."""
    if isinstance(name, str):
        _require_choice("search", name, SEARCHES)
    else:
        search_class(name)
    for option in (*CHOICES, "textbook"):
        chosen = getattr(settings, option)
        if chosen is None or (option == "textbook" and not chosen):
            continue
        if option in CHOICES and not (callable(chosen) and option != "inference"):
            _require_choice(option, chosen, CHOICES[option])
        if option not in search_class(name).options:
            takers = " or ".join(f"--search {other}" for other in SEARCHES if option in search_class(other).options)
            raise Error(f"the search '{search_name(name)}' does not take --{option}", hint=f"use it with {takers}")


def _require_choice(what: str, chosen: object, choices: Collection[str]) -> None:
    if not isinstance(chosen, str) or chosen not in choices:
        raise Error(f"{chosen!r} is not a choice for {what}", hint=f"choose from {', '.join(choices)}")
