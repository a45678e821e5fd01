"""Checks what a program gives the API, and turns it into a request. A bad argument raises `Error`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from os import PathLike, fspath
from types import UnionType
from typing import Any, TypedDict

from cspl.budget import Budget, Flag
from cspl.errors import Error
from cspl.formats.data import is_frame
from cspl.network.network import Network
from cspl.network.search import Rule, Settings
from cspl.solving.assignments import read_assignments
from cspl.solving.driver import Run
from cspl.solving.plan import Plan
from cspl.solving.request import Request
from cspl.solving.result import Result
from cspl.solving.scenario import Scenario
from cspl.solving.searches import SearchChoice, Workers

Start = Result | Mapping[str, object] | str | PathLike[str]
Texts = str | Sequence[str] | None


class Options(TypedDict, total=False):
    time_limit: float | None
    seed: int
    inference: str | None
    variable: Rule | None
    value: Rule | None
    textbook: bool
    jobs: int
    executor: object
    cluster: str | None
    assume: Texts
    near: Start | None
    keep: Texts
    stop: Flag | None


def run_of(problem: Network, search: SearchChoice, options: Options, **wanted: Any) -> Run:
    require_problem(problem)
    for name in options:
        if name not in Options.__annotations__:
            raise Error(f"there is no option {name!r}", hint=f"the options are {', '.join(Options.__annotations__)}")
    cluster = options.get("cluster")
    require("cluster", cluster, str | None, "the address of a Dask scheduler")
    workers = Workers(whole_number("jobs", options.get("jobs", 1), least=0), options.get("executor"), cluster)
    settings = settings_of(options)
    return Run(
        problem, Request(search, settings, workers, scenario=scenario_of(problem, options, settings.budget), **wanted)
    )


def ranking_of(best: int | None, pareto: bool) -> dict[str, Any]:
    if best is None:
        return {"pareto": True} if pareto else {}
    if pareto:
        raise Error("choose one of best and pareto")
    return {"limit": whole_number("best", best, least=1), "best_first": True}


def scenario_of(problem: Network, options: Options, budget: Budget) -> Scenario:
    assume, keep, near = (
        texts_of("assume", options.get("assume")),
        texts_of("keep", options.get("keep")),
        options.get("near"),
    )
    if not assume and not keep and near is None:
        return Scenario()
    from cspl.scenarios import read_scenario  # a graph is solved without the language

    plan = None if near is None else plan_of(problem, "near", near, budget)
    return read_scenario(problem, assume, plan, keep, prefix="")


def texts_of(name: str, given: Texts) -> Sequence[str]:
    require(name, given, str | list | tuple | None, "a string or a list of strings")
    texts = [given] if isinstance(given, str) else given or ()
    for text in texts:
        require(f"each item of {name}", text, str, "a string")
    return texts


def plan_of(problem: Network, name: str, answer: Start, budget: Budget) -> Plan:
    return Plan(problem, *answer_of(problem, name, answer, budget))


def answer_of(problem: Network, name: str, answer: Start, budget: Budget) -> tuple[Mapping[str, object], list[str]]:
    require(name, answer, Result | Mapping | str | PathLike, "a result, a mapping of names to values or a file name")
    if isinstance(answer, Result):
        return answer.solution or answer.best_assignment or {}, []
    if isinstance(answer, Mapping):
        return answer, []
    assignments, unknown = read_assignments(fspath(answer), problem, budget)
    return assignments[0], unknown


def settings_of(options: Options) -> Settings:
    time_limit = options.get("time_limit")
    if time_limit is not None:
        require("time_limit", time_limit, Real, "a number of seconds from 0")
        if not time_limit >= 0:
            raise Error(f"time_limit must be a number of seconds from 0, not {time_limit}")
    require("stop", options.get("stop"), Flag | None, "a threading.Event")
    return Settings(
        seed=whole_number("seed", options.get("seed", 0)),
        budget=Budget(time_limit, options.get("stop")),
        inference=options.get("inference"),
        variable=options.get("variable"),
        value=options.get("value"),
        textbook=bool(options.get("textbook")),
    )


def require_problem(problem: object) -> None:
    require("problem", problem, Network, "what cspl.load or cspl.parse returns")


def require_data(data: object) -> None:
    files = data.values() if isinstance(data, Mapping) else data if isinstance(data, list | tuple) else [data]
    for file in files if data is not None else ():
        if not is_frame(file):
            require("data", file, str | PathLike, "a file name or a frame, or a list or mapping of them")


def params_of(params: Mapping[str, object] | None) -> dict[str, object]:
    require("params", params, Mapping | None, "a mapping of names to values")
    plain = {}
    for name, value in (params or {}).items():
        require("each name in params", name, str, "a string")
        plain[name] = int(value) if isinstance(value, Integral) and not isinstance(value, int) else value
    return plain


def colors_of(k: int | None) -> int | None:
    return None if k is None else whole_number("k", k)


def whole_number(name: str, given: int, least: int | None = None) -> int:
    """Python's own integer for any kind, such as NumPy's."""
    wanted = "a whole number" if least is None else f"a whole number from {least}"
    require(name, given, Integral, wanted)
    if least is not None and given < least:
        raise Error(f"{name} must be {wanted}, not {given}")
    return int(given)


def require(name: str, given: object, kind: type | UnionType, wanted: str) -> None:
    if isinstance(given, bool) or not isinstance(given, kind):
        raise Error(f"{name} must be {wanted}, not {type(given).__name__}")
