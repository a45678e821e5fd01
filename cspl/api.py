"""The functions that `import cspl` offers. Bad input and bad arguments raise `Error`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from os import PathLike
from os.path import isfile

from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.loading import load_file, load_text
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.solving.driver import Request, Run
from cspl.solving.result import Result, Solution, named
from cspl.solving.searches import Workers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import UnionType
    from typing import TypedDict, Unpack

    from cspl.solving.check import Findings
    from cspl.solving.explain import Explanation

    class Options(TypedDict, total=False):
        time_limit: float | None
        seed: int
        inference: str | None
        variable: str | None
        value: str | None
        jobs: int
        executor: object
        cluster: str | None


_OPTIONS = ("time_limit", "seed", "inference", "variable", "value", "jobs", "executor", "cluster")


def load(
    path: str | PathLike[str],
    params: Mapping[str, object] | None = None,
    *,
    data: str | PathLike[str] | None = None,
    k: int | None = None,
) -> Network:
    """Read a model, a graph or a CNF file. `data` is a JSON file of params, and `k` the colors of a graph."""
    _require("path", path, str | PathLike, "a file name")
    _require("data", data, str | PathLike | None, "the name of a JSON file")
    _require_inputs(params, k)
    if isinstance(path, str) and ("\n" in path or path.startswith("var ")) and not isfile(path):
        raise Error("cspl.load takes the name of a file", hint="for text, use cspl.parse")
    return load_file(path, params=params, data=data, k=k)


def parse(
    text: str, params: Mapping[str, object] | None = None, *, k: int | None = None, name: str = "<text>"
) -> Network:
    """As `load`, for text. Errors call it `name`."""
    _require("text", text, str, "a string")
    _require("name", name, str, "a string")
    _require_inputs(params, k)
    if text.endswith(".csp") and len(text.split()) == 1 and "#" not in text:
        raise Error("cspl.parse takes the text of a problem", hint="for a file, use cspl.load")
    return load_text(text, name=name, params=params, k=k)


def solve(problem: Network, search: str = "auto", **options: Unpack[Options]) -> Result:
    """Find a solution, or the best one. At the time limit, the result has the best so far.

    The options are those of the command line: `time_limit` in seconds; `seed`; `inference`, `variable` and `value` for
    the searches that take them; and `jobs`, `executor` or `cluster` to search in parallel.
    """
    return _run(problem, search, options).execute()


def solutions(problem: Network, search: str = "auto", **options: Unpack[Options]) -> Iterator[Solution]:
    """Every solution, or every optimal one, each found when it is asked for. Raises `Stopped` at the time limit.

    The options are those of `solve`.
    """
    run = _run(problem, search, options, limit=None)
    return (named(problem, values) for values in run.solutions())


def count(problem: Network, search: str = "auto", **options: Unpack[Options]) -> int:
    """How many solutions there are, or optimal ones. Raises `Stopped` at the time limit.

    The options are those of `solve`.
    """
    result = _run(problem, search, options, counting=True).execute()
    if result.reason is not None:
        raise Stopped(result.reason)
    return result.count


def explain(problem: Network, *, time_limit: float | None = None, seed: int = 0) -> Explanation:
    """Find a minimal set of constraints that conflict. At the time limit, it is the smallest so far."""
    from cspl.solving.explain import Explainer

    _require_problem(problem)
    return Explainer(problem, Request(settings=_settings({"time_limit": time_limit, "seed": seed}))).explain()


def check(problem: Network, assignment: Mapping[str, object]) -> Findings:
    """Find what a map of names to values breaks."""
    from cspl.solving.check import AssignmentChecker

    _require_problem(problem)
    _require("assignment", assignment, Mapping, "a mapping of names to values")
    return AssignmentChecker(problem).check(assignment)


def _run(problem: Network, search: str, options: Options, limit: int | None = 1, counting: bool = False) -> Run:
    _require_problem(problem)
    for name in options:
        if name not in _OPTIONS:
            raise Error(f"there is no option {name!r}", hint=f"the options are {', '.join(_OPTIONS)}")
    jobs, cluster = options.get("jobs", 1), options.get("cluster")
    _require_amount("jobs", jobs, int, "a whole number from 0")
    _require("cluster", cluster, str | None, "the address of a Dask scheduler")
    workers = Workers(jobs, options.get("executor"), cluster)
    return Run(problem, Request(search, _settings(options), workers, limit=limit, counting=counting))


def _settings(options: Options) -> Settings:
    time_limit, seed = options.get("time_limit"), options.get("seed", 0)
    if time_limit is not None:
        _require_amount("time_limit", time_limit, int | float, "a number of seconds from 0")
    _require("seed", seed, int, "a whole number")
    return Settings(
        seed=seed,
        budget=Budget(time_limit),
        inference=options.get("inference"),
        variable=options.get("variable"),
        value=options.get("value"),
    )


def _require_problem(problem: object) -> None:
    _require("problem", problem, Network, "what cspl.load or cspl.parse returns")


def _require_inputs(params: object, k: object) -> None:
    _require("params", params, Mapping | None, "a mapping of names to values")
    _require("k", k, int | None, "a whole number")
    for name in params if isinstance(params, Mapping) else ():
        _require("each name in params", name, str, "a string")


def _require_amount(name: str, given: float, kind: type | UnionType, wanted: str) -> None:
    _require(name, given, kind, wanted)
    if not given >= 0:
        raise Error(f"{name} must be {wanted}, not {given}")


def _require(name: str, given: object, kind: type | UnionType, wanted: str) -> None:
    if isinstance(given, bool) or not isinstance(given, kind):
        raise Error(f"{name} must be {wanted}, not {type(given).__name__}")
