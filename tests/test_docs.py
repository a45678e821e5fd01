"""Runs the examples of README.md and docs/, each page in a scratch folder that has a copy of problems/.

- In a `console` block, each `$ command` must print the lines that follow it. A line `...` stands for any lines, and
  times, which have three or more decimals or a unit, are not compared.
- A block that opens with `csv NAME.csv` is saved under that name.
- A `python` block must run, after those above it. If it has `>>>` prompts, their output is compared too.
- A `csp` block must load. One whose first line is `# NAME.csp` is saved for the commands below it, in the folder and
  in its problems/; if they use it, they alone say what must come of it, so it may show a mistake.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

import cspl
from tests.command_line import PROBLEMS, ROOT, invoke

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```([\w .]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
TIME = re.compile(r"\d+\.\d{3,}|\d+\.\d+(?= s\b)|(?<=seconds.{3})[\d.]+|(?<=seconds: )[\d.]+")


def masked(line):
    """A time can widen its column, so spaces between words count as one."""
    return re.sub(r"(?<=\S) +", " ", TIME.sub("TIME", line.rstrip()))


def matches(expected, printed):
    pattern = "".join("(?:.*\n)*?" if line.strip() == "..." else re.escape(masked(line)) + "\n" for line in expected)
    return re.fullmatch(pattern + "\n*", "".join(masked(line) + "\n" for line in printed)) is not None


def output_of(command):
    if command.startswith("cspl ") and not re.search(r"[|<>;&$]", command):
        return invoke(*shlex.split(command, comments=True)[1:], merged=True).out
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, shell=True, env={**os.environ, "PATH": path}, encoding="utf-8", **streams).stdout


def console_faults(text):
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *expected = example.replace("\\\n", "").rstrip().split("\n")
        if not matches(expected, (printed := output_of(command)).splitlines()):
            yield f"$ {command}\nprints\n{printed}"


def python_faults(text, namespace):
    if not text.startswith(">>> "):
        exec(text, namespace)
        return
    report = []
    test = doctest.DocTestParser().get_doctest(text, namespace, "block", None, 0)
    doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, out=report.append, clear_globs=False)
    namespace.update(test.globs)
    yield from report


def model_faults(text, rest_of_page):
    if named := re.match(r"# (\S+\.csp)\n", text):
        for folder in (".", "problems"):
            Path(folder, Path(named[1]).name).write_text(text, encoding="utf-8")
        if re.search(rf"^ *\$ .*{re.escape(named[1])}", rest_of_page, re.MULTILINE):
            return
    try:
        cspl.parse(text)
    except cspl.Error as error:
        yield str(error)


def faults_of(page):
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(page):
        text, line = dedent(block[3]), page.count("\n", 0, block.start()) + 1
        if block[2].startswith("csv "):
            Path(block[2].removeprefix("csv ")).write_text(text, encoding="utf-8")
        faults = {
            "console": console_faults(text),
            "python": python_faults(text, namespace),
            "csp": model_faults(text, page[block.end() :]),
        }
        yield from (f"line {line}: {fault}" for fault in faults.get(block[2], ()))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(PROBLEMS, tmp_path / "problems")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_are_true(page):
    if faults := list(faults_of(page.read_text(encoding="utf-8"))):
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ cspl problems/queens.csp --count\nsatisfiable: 91 solutions in all",
        "console\n$ cspl problems/queens.csp --all\n...\nno such line\n...",
        "console\n$ cspl problems/queens.csp",
        "python\n>>> 1 + 1\n3",
        "csp\nvar x in",
    ],
)
def test_a_false_example_is_noticed(block):
    assert list(faults_of(f"```{block}\n```\n"))
