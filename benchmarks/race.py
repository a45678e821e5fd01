"""Times cspl beside its peers on the same problems: whole process, one thread, answers checked.

    python benchmarks/race.py --data FOLDER --python PEERS/bin/python
    python benchmarks/race.py benchmarks/suites/second.txt --data FOLDER --solvers cspl,gecode

The peers are Gecode (`minizinc` and `fzn-gecode` on PATH), and `ortools` and `python-constraint2` from PyPI. One that
is missing is left out. The exit code is 1 if an answer is wrong, if two solvers disagree, or if one fails.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import geometric_mean, median

from entrants import Cspl, Entrant, Failed, Job, all_entrants
from graphs import graph_file, read_graph
from instances import GENERATORS
from measure import HERE, add_cspl_option, print_header, print_row

NOT_KNOWN = "?"
MOST_REPEATS = 5
REPEAT_FOR_SECONDS = 2
TIE = 0.25  # seconds; two times below it differ only by how long a program takes to start


@dataclass(frozen=True)
class Row:
    mode: str
    expected: str
    model: str
    arguments: list[str]

    @property
    def label(self) -> str:
        shown = (word if len(word) < 30 else word[:9] + "..." for word in self.arguments)
        return " ".join([self.mode, self.model, *shown])


@dataclass(frozen=True)
class Cell:
    """One solver on one row. Anything but a right answer costs twice the limit."""

    seconds: float
    text: str
    answer: str | None = None
    fault: str | None = None


def read_suite(path: Path, only: str) -> Iterator[Row]:
    for line in path.read_text().splitlines():
        if words := line.partition("#")[0].split():
            row = Row(words[0], words[1], words[2], words[3:])
            if only in row.label:
                yield row


def prepare(row: Row, data: Path | None, scratch: Path, limit: float) -> Job | None:
    """Write the row's instance. None if it needs a public graph that is not at hand."""
    graph = None
    if row.model == "color":
        if (path := graph_file(row.arguments[0], data, scratch)) is None:
            return None
        graph = path, int(row.arguments[1])
        size, edges = read_graph(path)
        parameters: dict[str, object] = {"n": size, "k": graph[1], "edges": edges}
    else:
        parameters = GENERATORS[row.model](*(word if row.model == "sudoku" else int(word) for word in row.arguments))
    (scratch / "data.json").write_text(json.dumps(parameters))
    return Job(row.mode, row.model, scratch / "data.json", graph, limit)


def run_best_form(entrant: Entrant, job: Job, expected: str) -> Cell:
    cells: list[Cell] = []
    for form in entrant.forms(job):
        cells.append(cell := run(entrant, replace(job, model=form), expected))
        if cell.fault:
            return cell
        expected = cell.answer or expected
    return min(cells, key=lambda cell: cell.seconds, default=Cell(2 * job.limit, "n/a"))


def run(entrant: Entrant, job: Job, expected: str) -> Cell:
    """A quick run is repeated, and the median taken."""
    penalty = 2 * job.limit
    times: list[float] = []
    megabytes = 0.0
    while len(times) < MOST_REPEATS and sum(times) < REPEAT_FOR_SECONDS:
        try:
            outcome = entrant.solve(job)
        except Failed as failure:
            return Cell(penalty, "failed", fault=f"{entrant.name} failed with {failure}")
        if outcome.answer is None:
            return Cell(penalty, f"> {job.limit:g} s")
        if expected not in (NOT_KNOWN, outcome.answer):
            return Cell(penalty, "WRONG", fault=f"{entrant.name} answered {outcome.answer}, not {expected}")
        expected = outcome.answer
        times.append(outcome.seconds)
        megabytes = max(megabytes, outcome.megabytes)
    return Cell(median(times), f"{median(times):.2f} s, {megabytes:.0f} MB", expected)


def faults_in(entrants: list[Entrant], cells: list[Cell]) -> Iterator[str]:
    yield from (cell.fault for cell in cells if cell.fault)
    answers = {entrant.name: cell.answer for entrant, cell in zip(entrants, cells, strict=True) if cell.answer}
    if len(set(answers.values())) > 1:
        yield f"the solvers disagree: {answers}"


def race(jobs: Iterator[tuple[Row, Job]], entrants: list[Entrant], notes: list[str]) -> list[str]:
    """Print the table and its summary, add to the notes, and return the faults."""
    compared = isinstance(entrants[0], Cspl) and len(entrants) > 1
    print_header(["Problem", "Answer", *(entrant.name for entrant in entrants), *["cspl / best peer"] * compared])
    table, ratios, faults = [], {}, []
    for row, job in jobs:
        cells = [run_best_form(entrant, job, row.expected) for entrant in entrants]
        table.append(cells)
        faults += [f"{row.label}: {fault}" for fault in faults_in(entrants, cells)]
        answers = [cell.answer for cell in cells if cell.answer]
        if row.expected == NOT_KNOWN and len(answers) == 1:
            notes.append(f"{row.label}: only one solver answered, so the answer is unchecked")
        texts = [row.label, " or ".join(dict.fromkeys(answers)) or row.expected, *(cell.text for cell in cells)]
        if compared:
            own, best = cells[0].seconds, min(cell.seconds for cell in cells[1:])
            ratios[row.label] = 1.0 if max(own, best) < TIE else own / best
            texts.append(f"{ratios[row.label]:.2f}")
        print_row(texts)

    if table:
        means = [f"{geometric_mean(cell.seconds for cell in column):.2f} s" for column in zip(*table, strict=True)]
        print_row(["Geometric mean", "", *means, *([f"{geometric_mean(ratios.values()):.2f}"] if ratios else [])])
    if ratios:
        worst = max(ratios, key=ratios.__getitem__)
        print(f"\nOver {len(ratios)} rows, cspl's time over the best peer's has the geometric mean", end=" ")
        print(f"{geometric_mean(ratios.values()):.2f}. Its worst row is `{worst}`, at {ratios[worst]:.2f}.")
    return faults


def jobs_for(options: argparse.Namespace, notes: list[str]) -> Iterator[tuple[Row, Job]]:
    with tempfile.TemporaryDirectory() as scratch:
        for row in read_suite(options.suite, options.only):
            if job := prepare(row, options.data, Path(scratch), options.limit):
                yield row, job
            else:
                notes.append(f"{row.label}: skipped; name a folder that holds {row.arguments[0]} with --data")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", nargs="?", type=Path, default=HERE / "suites" / "first.txt")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="holds the public graphs, at any depth")
    parser.add_argument("--solvers", default="cspl,gecode,cpsat,pyconstraint", help="default: %(default)s")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the rows whose name holds this")
    parser.add_argument("--limit", type=float, default=20, metavar="SECONDS", help="for each run (default: 20)")
    parser.add_argument("--python", default=sys.executable, help="the Python that has the peers (default: this one)")
    add_cspl_option(parser)
    options = parser.parse_args()

    known, chosen = all_entrants(options.cspl, options.python), options.solvers.split(",")
    if not set(chosen) <= set(known):
        parser.error(f"--solvers takes {', '.join(known)}")
    if not options.suite.is_file():
        parser.error(f"{options.suite} is not a file")
    if options.data and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if options.limit <= 0:
        parser.error("--limit must be positive")
    lacks = {entrant: entrant.missing() for name, entrant in known.items() if name in chosen}
    notes = [f"{entrant.name}: skipped; it needs {lack}" for entrant, lack in lacks.items() if lack]
    entrants = [entrant for entrant, lack in lacks.items() if not lack]
    if not entrants:
        parser.error("\n".join(notes))

    faults = race(jobs_for(options, notes), entrants, notes)
    print(f"\nA row that a solver does not answer counts as {2 * options.limit:g} s, twice the limit.")
    print(f"Two times under {TIE} s count as a tie.\n")
    for line in [*notes, *faults]:
        print(f"- {line}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
