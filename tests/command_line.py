"""Runs the `cspl` command for tests: in this process, which is quick, or in its own."""

import contextlib
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from cspl import cli

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "problems"


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def lines(self):
        return self.out.splitlines()


def invoke(*arguments, stdin="", merged=False):
    """With `merged`, standard error goes to `out` too, as on a terminal."""
    out = io.StringIO()
    err = out if merged else io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()))),
    ):
        try:
            cli.run([str(argument) for argument in arguments])
        except SystemExit as leaving:
            return Outcome(leaving.code, out.getvalue(), err.getvalue())
    raise AssertionError("the command did not exit")


def on_text(command, text, *options):
    return invoke(command, "-", *options, stdin=text)


def spawn(*arguments, env=(), **streams):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    command = [sys.executable, "-m", "cspl", *map(str, arguments)]
    return subprocess.Popen(command, env={**os.environ, **dict(env)}, text=True, **streams)


def finish(process):
    """Wait for a process that should end by itself. The timeout only keeps a fault from hanging the tests."""
    try:
        out, err = process.communicate(timeout=60)
    finally:
        process.kill()
    return Outcome(process.returncode, out, err)
