"""`cspl solve`. What only an option needs is imported when that is given, for a quick start."""

from __future__ import annotations

import sys
from collections.abc import Sequence

import click

from cspl.budget import Stopped
from cspl.cli import exits, options
from cspl.cli.failure import Failure
from cspl.cli.output import terminal
from cspl.cli.output.text_report import TextReport
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.network import Network
from cspl.network.numbers import decimal_text
from cspl.network.search import Settings
from cspl.solving.driver import Run, fresh_seed
from cspl.solving.output.report import Report
from cspl.solving.request import Request, read_gap
from cspl.solving.result import Result
from cspl.solving.searches import Workers

# Pairs of options that ask for different things.
CLASHES = [
    ("--count", "-n", "counts every solution"),
    ("--count", "--best", "counts every solution"),
    ("--best", "--all", "says how many solutions to print"),
    ("--best", "-n", "says how many solutions to print"),
    *(("--pareto", other, "lists the best trade-offs") for other in ("--all", "-n", "--count", "--best", "--random")),
    *(
        ("--gap", other, "settles for one solution near the best")
        for other in ("--all", "-n", "--count", "--best", "--pareto", "--random")
    ),
    ("--random", "--count", "draws one solution, or with -n several"),
    ("--random", "--all", "draws one solution, or with -n several"),
    ("--random", "--best", "draws among the optimal solutions"),
    ("--random", "--start", "favors no solution"),
]


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "solve queens.csp -D n=10 --count",
        "solve map.txt -k 4 --search astar",
        "solve roster.csp --data staff.csv --time-limit 30 -o roster.xlsx",
        "solve roster.csp --data sick.csv --near roster.xlsx --keep 'shift[:, Mon]' -o changed.xlsx",
    ),
)
@options.problem
@click.option("--all", "every", is_flag=True, help="Print every solution, as it is found.")
@options.whole_number("-n", "limit", least=1, help="Print up to N solutions.")
@click.option("--count", is_flag=True, help="Count the solutions without printing them.")
@options.whole_number("--best", least=1, help="Print the N best solutions, best first.")
@click.option("--pareto", is_flag=True, help="Print the best trade-offs between the objectives.")
@click.option("--random", is_flag=True, help="Draw a solution afresh on each run, or as --seed says.")
@options.scenario
@click.option("--start", type=options.PATH, metavar="FILE", help="Begin from an earlier answer, as for --near.")
@options.search("auto")
@options.textbook
@options.time_limit()
@click.option("--gap", metavar="P%", help="Stop once the answer is proved to be this close to the best.")
@options.seed(default=None)
@options.whole_number("--jobs", least=0, default=1, show_default=True, help="Search on N processes; 0 for every core.")
@click.option("--cluster", metavar="ADDRESS", help="Search on the Dask scheduler at this address.")
@options.trace("Print each step of a textbook search.")
@click.option("--stats", is_flag=True, help="Print the five counts, the time, and what each strategy did.")
@options.json
@options.output()
def solve(
    session: Session,
    *,
    every: bool,
    limit: int | None,
    count: bool,
    best: int | None,
    pareto: bool,
    random: bool,
    assume: Sequence[str],
    near: str | None,
    keep: Sequence[str],
    gap: str | None,
    start: str | None,
    search: str,
    inference: str | None,
    variable: str | None,
    value: str | None,
    textbook: bool,
    seed: int | None,
    jobs: int,
    cluster: str | None,
    trace: options.Tracing | None,
    stats: bool,
    json: bool,
    output: str | None,
) -> None:
    """Print a solution, or the best one.

    With an objective, --all, -n, --count and --random see the optimal solutions. A time limit or Ctrl-C prints what was
    found.
    """
    given = {"--all": every, "-n": limit, "--count": count, "--best": best, "--random": random, "--start": start}
    given |= {"--pareto": pareto, "--gap": gap}
    for one, other, meaning in CLASHES:
        if given[one] and given[other]:
            raise Error(f"{one} {meaning}, so it does not go with {other}")
    session.require_readable_too(start, near)
    if output is not None:
        from cspl.report.files import require_writable

        require_writable(output, [*session.inputs, *filter(None, [start, near])])
    if seed is None:
        seed = fresh_seed() if random else 0
    request = Request(
        search,
        Settings(
            seed=seed, budget=session.budget, inference=inference, variable=variable, value=value, textbook=textbook
        ),
        Workers(jobs, cluster=cluster),
        limit=best or limit or (None if every else 1),
        counting=count,
        best_first=best is not None,
        random=random,
        pareto=pareto,
        gap=read_gap(gap, "--gap"),
    )
    try:
        network = session.load()
        request.scenario = session.scenario(network, assume, near, keep)
        if start is not None:
            request.settings.start = session.plan(network, start, "--start").values
    except Stopped as stop:
        if output is not None:
            terminal.tell(f"note: {output} was not written, since there was no search")
        result = Result(stop.reason, session.budget.elapsed)
        _report(result.network, request, json, stats).finish(result)
        sys.exit(exits.for_answer(result.status, result.reason))
    report = _report(network, request, json, stats)
    run: Run = Run(network, request, lambda _: report.improvement(run.best.objectives if run.best else ()))
    session.budget.describe = lambda: _progress(run)
    result = _execute(session, run, report, trace=trace, keep_all=output is not None)
    if output is not None:
        from cspl.cli.output.file_report import save_result

        try:
            session.finish_with(lambda: save_result(output, result))
        except Stopped as stop:
            terminal.tell(f"note: {output} was not written ({stop.reason})")
            report.finish(result)
            sys.exit(exits.INTERRUPTED)
        except Error as error:
            report.errors += error.diagnostics
    report.finish(result)
    if report.errors:
        Failure(exits.BAD_INPUT, report.errors).exit()
    sys.exit(exits.for_answer(result.status, result.reason, exhaustive=request.limit is None and not pareto))


def _report(network: Network, request: Request, json: bool, stats: bool) -> Report:
    if not json:
        return TextReport(network, request, stats=stats)
    from cspl.solving.output.json_report import JsonReport

    return JsonReport(network, request, terminal.write, stats=stats)


def _execute(session: Session, run: Run, report: Report, *, trace: options.Tracing | None, keep_all: bool) -> Result:
    tracer = None
    if trace:
        from cspl.cli.output.tracing import Tracer

        tracer = Tracer(session, run.network, trace, str(run.request.search))
        run.request.settings.observer = tracer.trace
    try:
        result = run.execute(report.solution, keep_all=keep_all)
    except Exception as fault:
        if not report.has_begun:
            raise
        failure = Failure.of(fault)
        report.abort(failure.diagnostics)
        failure.exit()
    if tracer is not None:
        tracer.finish()
    return result


def _progress(run: Run) -> str:
    statistics = run.statistics
    parts = [f"{statistics.nodes_generated:,} nodes", f"{statistics.conflicts:,} conflicts"]
    if statistics.subproblems:
        parts.append(f"{statistics.subproblems_done:,} of {statistics.subproblems:,} subproblems")
    if 0 < run.found < 10**30:
        parts.append(f"{run.found:,} solutions")
    if run.best is not None:
        parts.append(f"best {', '.join(map(decimal_text, run.best.objectives))}")
    if run.bound is not None:
        parts.append(f"bound {decimal_text(run.bound)}")
    return "  ".join(parts)
