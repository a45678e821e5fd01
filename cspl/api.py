"""The functions that `import cspl` offers. Bad input and bad arguments raise `Error`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext, suppress
from importlib import import_module
from os import PathLike, fspath
from os.path import isfile
from typing import Any, Unpack

from cspl.arguments import (
    Options,
    Start,
    Texts,
    answer_of,
    colors_of,
    params_of,
    plan_of,
    ranking_of,
    require,
    require_data,
    require_problem,
    run_of,
    scenario_of,
    settings_of,
    texts_of,
    whole_number,
)
from cspl.budget import Budget, Flag, Stopped
from cspl.errors import Error
from cspl.formats.data import Data
from cspl.limits import without_long_pauses
from cspl.loading import load_file, load_text
from cspl.network.network import Network
from cspl.network.search import Settings  # noqa: F401  (the package offers it from here)
from cspl.solving.driver import Run, fresh_seed
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import Explanation
from cspl.solving.explaining.fix import Fixer
from cspl.solving.explaining.rules import constraints_called
from cspl.solving.explaining.why_not import ask_why_not
from cspl.solving.findings import AssignmentChecker, Findings
from cspl.solving.output.json_report import result_json
from cspl.solving.propagation import Propagation, exactly, filtered
from cspl.solving.request import read_gap
from cspl.solving.restrictions import restricted
from cspl.solving.result import Result
from cspl.solving.searches import SearchChoice
from cspl.solving.solution import Solution, namer


def load(
    path: str | PathLike[str],
    params: Mapping[str, object] | None = None,
    *,
    data: Data = None,
    k: int | None = None,
) -> Network:
    """Read a model, a graph or a CNF file. `data` has files or frames for params, and `k` the colors of a graph."""
    require("path", path, str | PathLike, "a file name")
    require_data(data)
    params = params_of(params)
    if isinstance(path, str) and ("\n" in path or path.startswith("var ")) and not isfile(path):
        raise Error("cspl.load takes the name of a file", hint="for text, use cspl.parse")
    return load_file(path, params=params, data=data, k=colors_of(k))


def parse(
    text: str,
    params: Mapping[str, object] | None = None,
    *,
    data: Data = None,
    k: int | None = None,
    name: str = "<text>",
) -> Network:
    """As `load`, for text. Errors call it `name`."""
    require("text", text, str, "a string")
    require("name", name, str, "a string")
    require_data(data)
    params = params_of(params)
    if text.endswith(".csp") and len(text.split()) == 1 and "#" not in text:
        raise Error("cspl.parse takes the text of a problem", hint="for a file, use cspl.load")
    return load_text(text, name=name, params=params, data=data, k=colors_of(k))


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
    wanted = {"random": bool(random), "gap": read_gap(gap, "gap"), **(ranking_of(best, pareto) or {"limit": 1})}
    # A list of solutions may take thousands of searches, whose garbage must not pile up.
    is_prompt = options.get("stop") is not None and wanted.get("limit") == 1
    with without_long_pauses() if is_prompt else nullcontext():
        try:
            run = run_of(problem, search, options, **wanted)
            if start is not None:
                run.request.settings.start = plan_of(problem, "start", start, run.request.settings.budget).values
        except Stopped as stop:
            return Result(stop.reason, network=problem)
        return run.execute(keep_all=True) if on_solution is None else _watched(run, on_solution)


def _watched(run: Run, on_solution: Callable[[Result], object]) -> Result:
    run.on_improvement = lambda _: on_solution(run.result([run.best.values] if run.best else []))
    result = run.execute(keep_all=True)
    if result and (run.request.pareto or not run.network.optimizes):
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
    run = run_of(problem, search, options, **(ranking_of(best, pareto) or {"limit": None}))
    name = namer(problem)
    return (name(values) for values in run.solutions())


def count(problem: Network, search: SearchChoice = "auto", **options: Unpack[Options]) -> int:
    """How many solutions there are, or optimal ones. Raises `Stopped` at the time limit.

    The options are those of `solve`.
    """
    result = run_of(problem, search, options, counting=True).execute()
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
    problem = run_of(problem, search, options).network  # refuses what solve would
    options.pop("assume", None)
    files = {name: path for name, path in [("screenshot", screenshot), ("record", record)] if path is not None}
    for name, path in files.items():
        require(name, path, str | PathLike, "a file name")
    step = None if step is None else whole_number("step", step, least=0)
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
    require_problem(problem)
    require("why_not", why_not, str | None, "a condition, as text")
    settings = settings_of({"time_limit": time_limit, "seed": seed, "stop": stop})
    labels = texts_of("relax", relax)
    asked = {"relax": labels, "fix": fix, "why_not": why_not is not None, "steps": steps, "hint": hint}
    if sum(map(bool, asked.values())) > 1:
        raise Error(f"choose one of {' and '.join(name for name in asked if asked[name])}")
    try:
        scenario = scenario_of(problem, {"assume": assume, "near": near, "keep": keep}, settings.budget)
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
    require_problem(problem)
    require("algorithm", algorithm, str | None, "a string")
    if bool(exact) + (algorithm is not None) + (strong is not None) > 1:
        raise Error("choose one of exact, algorithm and strong")
    settings = settings_of({"time_limit": time_limit, "stop": stop})
    conditions = scenario_of(problem, {"assume": assume}, settings.budget).conditions
    if exact:
        return exactly(problem, conditions, settings)
    return filtered(
        problem, conditions, settings, algorithm, None if strong is None else whole_number("strong", strong)
    )


def check(problem: Network, solution: Start | None = None, *, assignment: Start | None = None) -> Findings:
    """Find what an answer breaks: a map of names to values, a result, or a file. `assignment` is its older name."""
    require_problem(problem)
    if solution is not None and assignment is not None:
        raise Error("assignment is another name for solution, so give just one of them")
    given: Any = assignment if solution is None else solution
    return AssignmentChecker(problem).check(answer_of(problem, "solution", given, Budget())[0])


def _network_html(network: Network) -> str:
    from cspl.report.page import network_fragment

    return network_fragment(network)


Network.html = _network_html
Result.json = result_json
