"""What the benchmarks share: finding cspl, measuring a whole process, and printing a table."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Run:
    output: str
    errors: str
    exit_code: int
    seconds: float
    megabytes: float  # peak resident memory
    timed_out: bool


def measure(command: Sequence[object], limit: float) -> Run:
    """Run a command, and end it after `limit` seconds."""
    with tempfile.NamedTemporaryFile("r") as report:
        stopwatch = [sys.executable, "-I", "-S", HERE / "stopwatch.py", report.name, limit]
        done = subprocess.run(list(map(str, [*stopwatch, *command])), capture_output=True, text=True, errors="replace")
        if done.returncode:
            sys.exit(f"cannot run {command[0]}: {complaint(done.stderr)}")
        seconds, peak, exit_code = map(float, report.read().split())
    return Run(done.stdout, done.stderr, int(exit_code), seconds, peak / 1e6, seconds >= limit)


def complaint(text: str) -> str:
    """The line of a failed command's output that most likely says why."""
    lines = text.strip().splitlines() or [""]
    return next((line for line in lines if "error:" in line.lower()), lines[-1])[:200]


def add_cspl_option(parser: argparse.ArgumentParser) -> None:
    found = shutil.which("cspl", path=Path(sys.executable).parent) or "cspl"
    parser.add_argument("--cspl", default=found, help="the command (default: the one beside this Python, or on PATH)")


def print_header(names: Sequence[str]) -> None:
    """Begin a Markdown table whose first column is text and the rest figures."""
    print_row(names)
    print_row(["---", *["---:"] * (len(names) - 1)])


def print_row(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
