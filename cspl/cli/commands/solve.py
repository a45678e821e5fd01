from __future__ import annotations

import sys

from cspl.budget import Stopped
from cspl.cli import exits, options
from cspl.cli.command import Command, Option
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.solving.driver import Request, Run
from cspl.solving.result import Result
from cspl.solving.searches import Workers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from cspl.cli.output.json_report import JsonReport
    from cspl.cli.output.text_report import TextReport


def solve(
    session: Session,
    *,
    every: bool,
    limit: int | None,
    count: bool,
    search: str,
    inference: str | None,
    variable: str | None,
    value: str | None,
    seed: int,
    jobs: int,
    cluster: str | None,
    trace: bool,
    stats: bool,
    json: bool,
) -> None:
    """Print a solution, or the best one.

    With an objective, --all, -n and --count see the optimal solutions. A time limit or Ctrl-C prints what was found.
    """
    if count and limit is not None:
        raise Error("--count counts every solution, so it does not go with -n")
    settings = Settings(seed=seed, budget=session.budget, inference=inference, variable=variable, value=value)
    workers = Workers(jobs, cluster=cluster)
    request = Request(search, settings, workers, limit=limit or (None if every else 1), counting=count)
    try:
        network = session.load()
    except Stopped as stop:
        result = Result(stop.reason, session.budget.elapsed)
        report = _report(Network(), request, json, stats)
    else:
        report = _report(network, request, json, stats)
        run = Run(network, request, report.improvement)
        session.budget.describe = lambda: _progress(run)
        result = _traced(run, report, json) if trace else run.execute(report.solution)
    report.finish(result)
    sys.exit(exits.for_answer(result.status, result.reason, exhaustive=request.limit is None))


def _traced(run: Run, report: JsonReport | TextReport, json: bool) -> Result:
    from cspl.cli.output.tracing import SearchTracer

    tracer = run.request.settings.observer = SearchTracer(run.request.search, run.network, json=json)
    result = run.execute(report.solution)
    tracer.finish()
    return result


def _progress(run: Run) -> str:
    statistics = run.statistics
    parts = [f"{statistics.nodes_generated:,} nodes", f"{statistics.conflicts:,} conflicts"]
    if statistics.subproblems:
        parts.append(f"{statistics.subproblems_done:,} of {statistics.subproblems:,} subproblems")
    if 0 < (found := max(run.count, statistics.counted)) < 10**30:
        parts.append(f"{found:,} solutions")
    parts += [f"{name} {value}" for name, value in (("best", run.objective), ("bound", run.bound)) if value is not None]
    return "  ".join(parts)


def _report(network: Network, request: Request, json: bool, stats: bool) -> JsonReport | TextReport:
    if json:
        from cspl.cli.output.json_report import JsonReport

        return JsonReport(network, streams=request.limit != 1)
    from cspl.cli.output.text_report import TextReport

    return TextReport(network, request.limit, stats=stats)


COMMAND = Command(
    solve,
    [
        *options.INPUT,
        Option("--all", "Print every solution, as it is found.", name="every"),
        Option("-n", "Print up to N solutions.", "N", options.whole_number(1), name="limit"),
        Option("--count", "Count the solutions without printing them."),
        options.search("auto"),
        *options.STRATEGY,
        options.TIME_LIMIT,
        options.SEED,
        Option("--jobs", "Search on N processes; 0 for every core.", "N", options.whole_number(0), default=1),
        Option("--cluster", "Search on the Dask scheduler at this address.", "ADDRESS"),
        Option("--trace", "Print each step of astar, backtrack or a local search."),
        Option("--stats", "Print the five counts, the constraint checks and the time."),
        options.JSON,
    ],
    ["queens.csp -D n=10 --count", "map.txt -k 4 --search astar", "roster.csp --data week.json --time-limit 30 --json"],
)
