"""Measures two jobs against one on counting queens, and simulates many workers.

python benchmarks/parallel.py
python benchmarks/parallel.py --queens 15 --repeats 1

The simulation splits the tree as a search on so many workers does at first, times each subproblem in this process, and
replays those times. Nothing is handed out until the splitting is done, and no subproblem is split again.
"""

import argparse
import heapq
import json
import sys
from statistics import median
from time import process_time

from measure import HERE, add_cspl_option, complaint, measure, print_header, print_row

import cspl
from cspl.engine.engine_search import EngineSearch
from cspl.engine.posting.model import LISTING
from cspl.engine.search.diving import Diving
from cspl.parallel.tree import STOCK, Tree

MODEL = HERE.parent / "problems" / "queens.csp"
DISPATCH, LATENCY = 0.001, 0.01  # assumed: seconds to hand out one task, and for it and its report to travel
LIMIT = 3600


def run_command(options: argparse.Namespace, jobs: int) -> tuple[int, float]:
    arguments = [MODEL, "-D", f"n={options.queens}", "--count", "--json", "--jobs", jobs]
    run = measure([options.cspl, "solve", *arguments], LIMIT)
    if run.exit_code:
        sys.exit(f"cspl failed: {complaint(run.errors)}")
    return json.loads(run.output)["count"], run.seconds


def new_tree(queens: int) -> Tree:
    search = EngineSearch(cspl.load(MODEL, {"n": queens}))
    diving = Diving(problem := search.problem(), search.context, LISTING)
    diving.search.counting = True
    return Tree(diving, problem.size)


def finish_subproblem(tree: Tree) -> float:
    started = process_time()
    while tree.explorer.subproblem is not None:
        tree.explorer.advance()
    return process_time() - started


def time_subproblems(queens: int, workers: int) -> tuple[int, float, list[float]]:
    """The count, the seconds of splitting, and those of each subproblem in the order of handing them out."""
    tree, started = new_tree(queens), process_time()
    while len(tree.waiting) < STOCK * workers and not tree.finished:
        tree.advance(workers)
    splitting, times = process_time() - started, [finish_subproblem(tree)]
    for subproblem in sorted(tree.waiting):
        tree.explorer.begin(subproblem)
        times.append(finish_subproblem(tree))
    return tree.explorer.diving.search.count, splitting, times


def replay(times: list[float], workers: int) -> float:
    """When the last report is in, if each task goes to the worker that is free first."""
    free = [0.0] * workers
    for place, seconds in enumerate(times, 1):
        heapq.heapreplace(free, max(free[0], place * DISPATCH) + seconds)
    return max(free) + LATENCY


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add_cspl_option(parser)
    parser.add_argument("--queens", type=int, default=14)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the median counts")
    parser.add_argument("--workers", type=int, nargs="*", default=[16, 256], help="the sizes to simulate")
    options = parser.parse_args()

    runs = [[run_command(options, jobs) for jobs in (1, 2)] for _ in range(options.repeats)]
    counts = {count for pair in runs for count, _ in pair}
    one, two = (median(seconds for _, seconds in column) for column in zip(*runs, strict=True))
    print_header([f"Counting {options.queens} queens", "Subproblems", "Seconds", "Speed-up"])
    print_row(["1 job, measured", "", f"{one:.2f}", "1.00"])
    print_row(["2 jobs, measured", "", f"{two:.2f}", f"{one / two:.2f}"])
    for workers in options.workers:
        count, splitting, times = time_subproblems(options.queens, workers)
        counts.add(count)
        seconds = splitting + replay(times, workers)
        speed_up = (splitting + sum(times)) / seconds  # against the same times, since the machine's pace drifts
        print_row([f"{workers} workers, simulated", f"{len(times):,}", f"{seconds:.2f}", f"{speed_up:.1f}"])
    if len(counts) > 1:
        sys.exit(f"the counts differ: {sorted(counts)}")


if __name__ == "__main__":
    main()
