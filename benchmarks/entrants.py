"""How each solver is run on a row of the race, and how its answer is read."""

import json
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from measure import HERE, Run, complaint, measure

MODELS = HERE / "models"


@dataclass(frozen=True)
class Job:
    mode: str  # first, count or best
    model: str
    data: Path  # the model's parameters, as JSON
    graph: tuple[Path, int] | None  # for a coloring, the file and the number of colors
    limit: float


@dataclass(frozen=True)
class Outcome:
    answer: str | None  # sat, unsat, a count or an optimum; None at the limit
    seconds: float
    megabytes: float


class Failed(Exception):
    """The solver ended in time, but with no answer."""

    def __init__(self, run: Run) -> None:
        super().__init__(f"exit code {run.exit_code}: {complaint(run.errors or run.output)}")


class Entrant:
    name: str

    def missing(self) -> str | None:
        """What must be installed before it can run, if anything."""
        raise NotImplementedError

    def forms(self, job: Job) -> list[str]:
        """The models that state the job for this solver. Where neither of two is always better, both are run."""
        return [job.model]

    def solve(self, job: Job) -> Outcome:
        raise NotImplementedError


class Cspl(Entrant):
    name = "cspl"

    def __init__(self, command: str) -> None:
        self.command = command

    def missing(self) -> str | None:
        return None if shutil.which(self.command) else f"the command {self.command} (see --cspl)"

    def solve(self, job: Job) -> Outcome:
        source = [job.graph[0], "-k", job.graph[1]] if job.graph else [MODELS / f"{job.model}.csp", "--data", job.data]
        flags = ["--count"] if job.mode == "count" else []
        run = measure([self.command, "solve", *source, *flags, "--json", "--jobs", 1], job.limit)
        return Outcome(None if run.timed_out else self._answer(run, job.mode), run.seconds, run.megabytes)

    @staticmethod
    def _answer(run: Run, mode: str) -> str:
        try:
            result = json.loads(run.output)
        except ValueError:
            raise Failed(run) from None
        if result["status"] == "unsatisfiable":
            return "unsat"
        if result["status"] != ("optimal" if mode == "best" else "satisfiable") or not result["complete"]:
            raise Failed(run)
        return "sat" if mode == "first" else str(result["count" if mode == "count" else "objective"])


class Gecode(Entrant):
    """Two processes, whose times add up: MiniZinc flattens the model, and Gecode solves it."""

    name = "Gecode"

    def missing(self) -> str | None:
        return next((f"the command {name}" for name in ("minizinc", "fzn-gecode") if not shutil.which(name)), None)

    def forms(self, job: Job) -> list[str]:
        return ["color", "color_ordered"] if job.model == "color" else [job.model]

    def solve(self, job: Job) -> Outcome:
        flat = job.data.with_suffix(".fzn")
        inputs = [MODELS / f"{job.model}.mzn", *([] if job.data.read_text() == "{}" else [job.data])]
        first = measure(["minizinc", "-c", "--solver", "gecode", "--no-output-ozn", *inputs, "-o", flat], job.limit)
        if first.timed_out:
            return Outcome(None, first.seconds, first.megabytes)
        if first.exit_code:
            raise Failed(first)
        self._print_only_what_is_asked(flat, job.mode)
        second = measure(
            ["fzn-gecode", "-s", *(["-a"] if job.mode == "count" else []), flat], job.limit - first.seconds
        )
        answer = None if second.timed_out else self._answer(second, job.mode)
        return Outcome(answer, first.seconds + second.seconds, max(first.megabytes, second.megabytes))

    @staticmethod
    def _print_only_what_is_asked(flat: Path, mode: str) -> None:
        """Count without printing, as the others do; of an optimum, print the objective under its flattened name."""
        if mode == "first":
            return
        text = re.sub(r":: ?output_(var|array\(.*?\))", "", flat.read_text())
        if goal := re.search(r"imize (\w+);", text):
            text = re.sub(rf"^(var [^:]*: {goal[1]})\b", r"\1 :: output_var", text, flags=re.MULTILINE)
        flat.write_text(text)

    @staticmethod
    def _answer(run: Run, mode: str) -> str:
        if "=====UNSATISFIABLE=====" in run.output:
            return "unsat"
        if ("----------" if mode == "first" else "==========") not in run.output:
            raise Failed(run)
        if mode == "first":
            return "sat"
        return str(re.findall(r"solutions=(\d+)" if mode == "count" else r"\w+ = (-?\d+);", run.output)[-1])


class Script(Entrant):
    """A Python library, driven by a script in `peers` that prints the answer."""

    script: str
    module: str

    def __init__(self, python: str) -> None:
        self.python = python

    def missing(self) -> str | None:
        if shutil.which(self.python) and measure([self.python, "-c", f"import {self.module}"], 60).exit_code == 0:
            return None
        return f"the module {self.module} in {self.python} (see --python)"

    def solve(self, job: Job) -> Outcome:
        run = measure([self.python, HERE / "peers" / self.script, job.model, job.data, job.mode], job.limit)
        if run.exit_code and not run.timed_out:
            raise Failed(run)
        return Outcome(None if run.timed_out else run.output.strip(), run.seconds, run.megabytes)


class CpSat(Script):
    name, script, module = "CP-SAT", "cpsat.py", "ortools"

    def forms(self, job: Job) -> list[str]:
        return ["color", "color_booleans"] if job.model == "color" else [job.model]


class PythonConstraint(Script):
    name, script, module = "python-constraint2", "pyconstraint.py", "constraint"

    def forms(self, job: Job) -> list[str]:
        return [] if job.mode == "best" else [job.model]  # It does not optimize.


def all_entrants(cspl: str, python: str) -> dict[str, Entrant]:
    return {"cspl": Cspl(cspl), "gecode": Gecode(), "cpsat": CpSat(python), "pyconstraint": PythonConstraint(python)}
