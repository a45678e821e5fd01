"""Holds cspl to CP-SAT on random models too large for brute force.

    PEERS/bin/python benchmarks/agreement.py --cspl .venv/bin/cspl --models 500

Verdicts and optima must agree, and CP-SAT must accept cspl's solution. A difference prints the seed and the model, and
makes the exit code 1. It needs `ortools` in the Python that runs it.
"""

import argparse
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from measure import add_cspl_option, measure

try:
    from ortools.sat.python import cp_model
    from random_models import RandomModel
except ModuleNotFoundError as error:
    sys.exit(f"{error}: run this with a Python that has ortools")

Answer = tuple[str, int | None]  # a status as cspl words it, and the objective
GRACE_SECONDS = 10  # past its own limit, after which cspl is taken to hang


class Difference(Exception):
    pass


def ask_cpsat(problem: RandomModel, limit: float) -> Answer:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(problem.model)
    if status == cp_model.MODEL_INVALID:
        raise Difference(f"CP-SAT refuses the model: {problem.model.validate()}")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "unsatisfiable" if status == cp_model.INFEASIBLE else "unknown", None
    if not problem.optimizes:
        return "satisfiable", None
    return "optimal" if status == cp_model.OPTIMAL else "satisfiable", round(solver.objective_value)


def ask_cspl(problem: RandomModel, seed: int, options: argparse.Namespace) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, f"random-{seed}.csp")
        path.write_text(problem.text)
        flags = ["--json", "--search", options.search, "--time-limit", options.limit]
        run = measure([options.cspl, "solve", path, *flags], options.limit + GRACE_SECONDS)
    try:
        return dict(json.loads(run.output))
    except ValueError:
        raise Difference(f"cspl gave no result, and the exit code {run.exit_code}\n{run.errors}") from None


def compare(problem: RandomModel, result: dict[str, Any], limit: float) -> str:
    """The verdict that both proved, or "undecided" if one ran out of time."""
    ours: Answer = result["status"], result["objective"]
    theirs = ask_cpsat(problem, limit)
    proofs = ("unsatisfiable", "optimal" if problem.optimizes else "satisfiable")
    decided = ours[0] in proofs and theirs[0] in proofs
    if (decided and ours != theirs) or refutes(ours, theirs, problem) or refutes(theirs, ours, problem):
        raise Difference(f"cspl says {ours} and CP-SAT says {theirs}")
    if result["solutions"]:
        solution = result["solutions"][-1]
        for variable in problem.variables:
            problem.model.add(variable.peer == solution[variable.text])
        status, objective = ask_cpsat(problem, GRACE_SECONDS)
        if status == "unsatisfiable" or objective != ours[1]:
            raise Difference(f"cspl says {ours} of {solution}, and CP-SAT says {status, objective}")
    return ours[0] if decided else "undecided"


def refutes(found: Answer, claim: Answer, problem: RandomModel) -> bool:
    """Whether one solver's solution, optimal or not, shows the other's proof to be false."""
    if found[0] in ("unknown", "unsatisfiable"):
        return False
    if claim[0] == "optimal" and found[1] is not None and claim[1] is not None:
        return found[1] > claim[1] if problem.maximizes else found[1] < claim[1]
    return claim[0] == "unsatisfiable"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--models", type=int, default=200, help="how many (default: 200)")
    parser.add_argument("--seed", type=int, default=0, help="of the first model; the others count up from it")
    parser.add_argument("--limit", type=float, default=5, metavar="SECONDS", help="for each solver (default: 5)")
    parser.add_argument("--search", default="auto", help="cspl's search (default: auto)")
    parser.add_argument("--show", action="store_true", help="print the model of --seed, and solve nothing")
    add_cspl_option(parser)
    options = parser.parse_args()
    if options.show:
        print(RandomModel(options.seed).text, end="")
        return 0

    tally: Counter[str] = Counter()
    for seed in range(options.seed, options.seed + options.models):
        problem = RandomModel(seed)
        try:
            result = ask_cspl(problem, seed, options)
            verdict = compare(problem, result, options.limit)
        except Difference as difference:
            verdict = "different"
            print(f"seed {seed}: {difference}\n{problem.text}", flush=True)
        if verdict == "undecided":
            print(f"seed {seed}: undecided in the time; cspl says {result['status']}", flush=True)
        tally[verdict] += 1
    verdicts = ("satisfiable", "optimal", "unsatisfiable", "undecided", "different")
    print(f"{options.models} models:", ", ".join(f"{tally[verdict]} {verdict}" for verdict in verdicts))
    return 1 if tally["different"] else 0


if __name__ == "__main__":
    sys.exit(main())
