"""The functions that `import cspl` offers. Bad input and bad arguments raise `Error`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from numbers import Integral, Real
from os import PathLike, fspath
from os.path import isfile
from types import UnionType
from typing import Any, TypedDict, Unpack

from cspl.budget import Budget, Flag, Stopped
from cspl.errors import Error
from cspl.formats.data import Data, is_frame
from cspl.loading import load_file, load_text
from cspl.network.network import Network
from cspl.network.search import Rule, Settings
from cspl.solving.assignments import read_assignments
from cspl.solving.driver import Run, fresh_seed
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import Explanation
from cspl.solving.explaining.fix import Fixer
from cspl.solving.explaining.rules import constraints_called
from cspl.solving.explaining.why_not import ask_why_not
from cspl.solving.findings import AssignmentChecker, Findings
from cspl.solving.output.json_report import result_json
from cspl.solving.plan import Plan
from cspl.solving.propagation import Propagation, exactly, filtered
from cspl.solving.request import Request, read_gap
from cspl.solving.restrictions import restricted
from cspl.solving.result import Result
from cspl.solving.scenario import Scenario
from cspl.solving.searches import SearchChoice, Workers
from cspl.solving.solution import Solution, namer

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


def load(
    path: str | PathLike[str],
    params: Mapping[str, object] | None = None,
    *,
    data: Data = None,
    k: int | None = None,
) -> Network:
    """Read a model, a graph or a CNF file. `data` has files or frames for params, and `k` the colors of a graph."""
    _require("path", path, str | PathLike, "a file name")
    _require_data(data)
    params = _params(params)
    if isinstance(path, str) and ("\n" in path or path.startswith("var ")) and not isfile(path):
        raise Error("cspl.load takes the name of a file", hint="for text, use cspl.parse")
    return load_file(path, params=params, data=data, k=_colors(k))


def parse(
    text: str,
    params: Mapping[str, object] | None = None,
    *,
    data: Data = None,
    k: int | None = None,
    name: str = "<text>",
) -> Network:
    """As `load`, for text. Errors call it `name`."""
    _require("text", text, str, "a string")
    _require("name", name, str, "a string")
    _require_data(data)
    params = _params(params)
    if text.endswith(".csp") and len(text.split()) == 1 and "#" not in text:
        raise Error("cspl.parse takes the text of a problem", hint="for a file, use cspl.load")
    return load_text(text, name=name, params=params, data=data, k=_colors(k))


def solve(
    problem: Network,
    search: SearchChoice = "auto",
    *,
    start: Start | None = None,
    on_solution: Callable[[Result], object] | None = None,
    random: bool = False,
    best: int | None = None,
    pareto: bool = False,
    gap: float | str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find a solution, or the best one. At the time limit, the result has the best so far.

    `start` is an earlier answer to begin from: a result, a map of names to values, or a file. `on_solution` is given
    a result for each better solution, and may raise `Stopped` to end the search. `random` draws the solution. With
    `best` or `pareto`, the result has several `solutions`. A `gap` such as 0.01 or "1%" is close enough to the best.

    The options are those of the command line: `time_limit` in seconds; `seed`; `inference`, `variable`, `value` and
    `textbook` for the searches that take them; and `jobs`, `executor` or `cluster` to search in parallel. `search` may
    be a subclass of `AStarGAC`, and `variable` and `value` may be functions. `assume` has conditions that must hold
    too. `near` is an earlier answer to change as little as can be, and `keep` names what must stay as it is there.
    `stop` is a `threading.Event` that ends the search when it is set.
    """
    if on_solution is not None and not callable(on_solution):
        raise Error(f"on_solution must be a function, not {type(on_solution).__name__}")
    if random and start is not None:
        raise Error("random favors no solution, so it does not go with start")
    if (random or gap is not None) and (best is not None or pareto):
        raise Error(f"{'random' if random else 'gap'} does not go with best or pareto")
    if random:
        options.setdefault("seed", fresh_seed())
    wanted = {"random": bool(random), "gap": read_gap(gap, "gap"), **(_ranked(best, pareto) or {"limit": 1})}
    try:
        run = _run(problem, search, options, **wanted)
        if start is not None:
            run.request.settings.start = _plan(problem, "start", start, run.request.settings.budget).values
    except Stopped as stop:
        return Result(stop.reason, network=problem)
    if on_solution is None:
        return run.execute(keep_all=True)
    run.on_improvement = lambda _: on_solution(run.result([run.best.values] if run.best else []))
    result = run.execute(keep_all=True)
    if result and (pareto or not run.network.optimizes):
        with suppress(Stopped):
            on_solution(result)
    return result


def solutions(
    problem: Network,
    search: SearchChoice = "auto",
    *,
    best: int | None = None,
    pareto: bool = False,
    **options: Unpack[Options],
) -> Iterator[Solution]:
    """Every solution, or every optimal one, each found when it is asked for. Raises `Stopped` at the time limit.

    With `best`, it is so many of the best solutions, best first; with `pareto`, the best trade-offs between the
    objectives. The options are those of `solve`.
    """
    run = _run(problem, search, options, **(_ranked(best, pareto) or {"limit": None}))
    name = namer(problem)
    return (name(values) for values in run.solutions())


def count(problem: Network, search: SearchChoice = "auto", **options: Unpack[Options]) -> int:
    """How many solutions there are, or optimal ones. Raises `Stopped` at the time limit.

    The options are those of `solve`.
    """
    result = _run(problem, search, options, counting=True).execute()
    if result.reason is not None:
        raise Stopped(result.reason)
    return result.count


def view(
    problem: Network,
    search: SearchChoice = "astar",
    *,
    screenshot: str | PathLike[str] | None = None,
    record: str | PathLike[str] | None = None,
    step: int | None = None,
    graph: bool = False,
    explain: bool = False,
    **options: Unpack[Options],
) -> Result | Explanation:
    """Watch a search in a window, as `cspl view` does, and give its result when the window is closed.

    With `screenshot` (.png) or `record` (.html or .gif), draw it to a file instead, perhaps only up to `step`. `graph`
    starts with the constraint graph. `explain` shows deductions and no search, and gives their explanation.

    The options are those of `solve`, on one job.
    """
    if parallel := options.keys() & {"jobs", "executor", "cluster"}:
        raise Error(f"view runs a search on one job only, so it does not take {min(parallel)}")
    if unfit := options.keys() & {"near", "keep", "stop"}:
        raise Error(f"view does not take {min(unfit)}")
    problem = _run(problem, search, options).network  # refuses what solve would
    options.pop("assume", None)
    files = {name: path for name, path in [("screenshot", screenshot), ("record", record)] if path is not None}
    for name, path in files.items():
        _require(name, path, str | PathLike, "a file name")
    step = None if step is None else _whole_number("step", step, least=0)
    wanted = {name: fspath(path) for name, path in files.items()} | {**options, "step": step, "graph": graph}
    outcome = import_module("cspl.viewer.launch").view(problem, search=search, explain=bool(explain), **wanted)
    answer: Result | Explanation = outcome.result() if outcome.explanation is None else outcome.explanation
    return answer


def explain(
    problem: Network,
    *,
    relax: Texts = None,
    fix: bool = False,
    why_not: str | None = None,
    steps: bool = False,
    hint: bool = False,
    assume: Texts = None,
    near: Start | None = None,
    keep: Texts = None,
    time_limit: float | None = None,
    stop: Flag | None = None,
    seed: int = 0,
) -> Explanation:
    """Find a minimal set of constraints that conflict. At the time limit, it is the smallest so far.

    With `fix`, find the fewest constraints to give up. With `why_not`, find what rules that condition out, or its cost.
    With `steps`, solve it one simple deduction at a time; `hint` gives the first of them. `relax` has labels
    of rules, and finds by how little those must give. The other options are those of `solve`.
    """
    _require_problem(problem)
    _require("why_not", why_not, str | None, "a condition, as text")
    settings = _settings({"time_limit": time_limit, "seed": seed, "stop": stop})
    labels = _texts("relax", relax)
    asked = {"relax": labels, "fix": fix, "why_not": why_not is not None, "steps": steps, "hint": hint}
    if sum(map(bool, asked.values())) > 1:
        raise Error(f"choose one of {' and '.join(name for name in asked if asked[name])}")
    try:
        scenario = _scenario(problem, {"assume": assume, "near": near, "keep": keep}, settings.budget)
    except Stopped as stopped:
        return Explanation("unknown", reason=stopped.reason, network=problem)
    if steps or hint:
        from cspl.solving.explaining.steps import explain_steps

        return explain_steps(restricted(problem, scenario.conditions), settings, hint=bool(hint))
    if labels:
        from cspl.solving.explaining.relax import Relaxer

        soft = [each for label in labels for each in constraints_called(problem, label, "relax")]
        return Relaxer(problem, soft, scenario, settings).relax()
    if fix:
        return Fixer(problem, settings, scenario).fix()
    if why_not is None:
        return Explainer(restricted(problem, scenario.conditions), settings).explain()
    from cspl.scenarios import read_wish

    return ask_why_not(problem, read_wish(problem, why_not, "why_not"), why_not.strip(), settings, scenario)


def propagate(
    problem: Network,
    *,
    assume: Texts = None,
    exact: bool = False,
    algorithm: str | None = None,
    strong: int | None = None,
    time_limit: float | None = None,
    stop: Flag | None = None,
) -> Propagation:
    """Filter the domains. With `exact`, keep only the values that some solution has. Raises `Stopped` at the limit."""
    _require_problem(problem)
    _require("algorithm", algorithm, str | None, "a string")
    if bool(exact) + (algorithm is not None) + (strong is not None) > 1:
        raise Error("choose one of exact, algorithm and strong")
    settings = _settings({"time_limit": time_limit, "stop": stop})
    conditions = _scenario(problem, {"assume": assume}, settings.budget).conditions
    if exact:
        return exactly(problem, conditions, settings)
    return filtered(
        problem, conditions, settings, algorithm, None if strong is None else _whole_number("strong", strong)
    )


def check(problem: Network, solution: Start | None = None, *, assignment: Start | None = None) -> Findings:
    """Find what an answer breaks: a map of names to values, a result, or a file. `assignment` is its older name."""
    _require_problem(problem)
    if solution is not None and assignment is not None:
        raise Error("assignment is another name for solution, so give just one of them")
    given: Any = assignment if solution is None else solution
    return AssignmentChecker(problem).check(_answer(problem, "solution", given, Budget())[0])


def _network_html(network: Network) -> str:
    from cspl.report.page import network_fragment

    return network_fragment(network)


Network.html = _network_html
Result.json = result_json


def _run(problem: Network, search: SearchChoice, options: Options, **wanted: Any) -> Run:
    _require_problem(problem)
    for name in options:
        if name not in Options.__annotations__:
            raise Error(f"there is no option {name!r}", hint=f"the options are {', '.join(Options.__annotations__)}")
    cluster = options.get("cluster")
    _require("cluster", cluster, str | None, "the address of a Dask scheduler")
    workers = Workers(_whole_number("jobs", options.get("jobs", 1), least=0), options.get("executor"), cluster)
    settings = _settings(options)
    return Run(
        problem, Request(search, settings, workers, scenario=_scenario(problem, options, settings.budget), **wanted)
    )


def _ranked(best: int | None, pareto: bool) -> dict[str, Any]:
    if best is None:
        return {"pareto": True} if pareto else {}
    if pareto:
        raise Error("choose one of best and pareto")
    return {"limit": _whole_number("best", best, least=1), "best_first": True}


def _scenario(problem: Network, options: Options, budget: Budget) -> Scenario:
    assume, keep, near = (
        _texts("assume", options.get("assume")),
        _texts("keep", options.get("keep")),
        options.get("near"),
    )
    if not assume and not keep and near is None:
        return Scenario()
    from cspl.scenarios import read_scenario  # a graph is solved without the language

    plan = None if near is None else _plan(problem, "near", near, budget)
    return read_scenario(problem, assume, plan, keep, prefix="")


def _texts(name: str, given: Texts) -> Sequence[str]:
    _require(name, given, str | list | tuple | None, "a string or a list of strings")
    texts = [given] if isinstance(given, str) else given or ()
    for text in texts:
        _require(f"each item of {name}", text, str, "a string")
    return texts


def _plan(problem: Network, name: str, answer: Start, budget: Budget) -> Plan:
    return Plan(problem, *_answer(problem, name, answer, budget))


def _answer(problem: Network, name: str, answer: Start, budget: Budget) -> tuple[Mapping[str, object], list[str]]:
    _require(name, answer, Result | Mapping | str | PathLike, "a result, a mapping of names to values or a file name")
    if isinstance(answer, Result):
        return answer.solution or answer.best_assignment or {}, []
    if isinstance(answer, Mapping):
        return answer, []
    assignments, unknown = read_assignments(fspath(answer), problem, budget)
    return assignments[0], unknown


def _settings(options: Options) -> Settings:
    time_limit = options.get("time_limit")
    if time_limit is not None:
        _require("time_limit", time_limit, Real, "a number of seconds from 0")
        if not time_limit >= 0:
            raise Error(f"time_limit must be a number of seconds from 0, not {time_limit}")
    _require("stop", options.get("stop"), Flag | None, "a threading.Event")
    return Settings(
        seed=_whole_number("seed", options.get("seed", 0)),
        budget=Budget(time_limit, options.get("stop")),
        inference=options.get("inference"),
        variable=options.get("variable"),
        value=options.get("value"),
        textbook=bool(options.get("textbook")),
    )


def _require_problem(problem: object) -> None:
    _require("problem", problem, Network, "what cspl.load or cspl.parse returns")


def _require_data(data: object) -> None:
    files = data.values() if isinstance(data, Mapping) else data if isinstance(data, list | tuple) else [data]
    for file in files if data is not None else ():
        if not is_frame(file):
            _require("data", file, str | PathLike, "a file name or a frame, or a list or mapping of them")


def _params(params: Mapping[str, object] | None) -> dict[str, object]:
    _require("params", params, Mapping | None, "a mapping of names to values")
    plain = {}
    for name, value in (params or {}).items():
        _require("each name in params", name, str, "a string")
        plain[name] = int(value) if isinstance(value, Integral) and not isinstance(value, int) else value
    return plain


def _colors(k: int | None) -> int | None:
    return None if k is None else _whole_number("k", k)


def _whole_number(name: str, given: int, least: int | None = None) -> int:
    """Python's own integer for any kind, such as NumPy's."""
    wanted = "a whole number" if least is None else f"a whole number from {least}"
    _require(name, given, Integral, wanted)
    if least is not None and given < least:
        raise Error(f"{name} must be {wanted}, not {given}")
    return int(given)


def _require(name: str, given: object, kind: type | UnionType, wanted: str) -> None:
    if isinstance(given, bool) or not isinstance(given, kind):
        raise Error(f"{name} must be {wanted}, not {type(given).__name__}")
