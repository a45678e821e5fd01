"""The engine is the same program compiled or not."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cspl.engine
from cspl.engine import kinds
from tests.command_line import ROOT

ENGINE = Path(cspl.engine.__file__).parent


def test_the_two_lists_of_kinds_agree():
    declared = {name: int(value) for name, value in re.findall(r"(\w+) = (-?\d+)", (ENGINE / "kinds.pxd").read_text())}
    assert declared == {name: value for name, value in vars(kinds).items() if name.isupper()}


@pytest.mark.skipif(not cspl.engine.COMPILED, reason="nothing is compiled")
def test_every_module_with_c_types_is_compiled_from_its_current_source():
    stale = []
    for header in ENGINE.parent.rglob("*.pxd"):
        if re.search(r"^(cdef class|cpdef) ", header.read_text(), re.MULTILINE):
            edited = max(header.stat().st_mtime, header.with_suffix(".py").stat().st_mtime)
            builds = [each for each in header.parent.glob(f"{header.stem}.*") if each.suffix in (".so", ".pyd")]
            stale += [header.stem] if all(each.stat().st_mtime < edited for each in builds) else []
    assert not stale, "run `make build`"


@pytest.fixture(scope="module")
def plain_copy(tmp_path_factory):
    """The sources, in a folder that has nothing compiled."""
    folder = tmp_path_factory.mktemp("plain")
    for source, target in [("cspl", "cspl"), ("grammar", "cspl/grammar"), ("tests", "tests"), ("problems", "problems")]:
        shutil.copytree(ROOT / source, folder / target, ignore=shutil.ignore_patterns("*.so", "*.pyd", "__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    return folder


def run_in(folder, *arguments):
    return subprocess.run([sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.skipif(not cspl.engine.COMPILED, reason="this run is uncompiled already")
def test_the_engine_passes_its_tests_uncompiled(plain_copy):
    """There an index or a number out of range is an exception."""
    assert run_in(plain_copy, "cspl", "--version").stdout != run_in(ROOT, "cspl", "--version").stdout
    run = run_in(plain_copy, "pytest", "-q", "-x", "tests/engine", "--ignore=tests/engine/test_builds.py")
    assert run.returncode == 0, run.stdout[-3000:]


@pytest.mark.skipif(not cspl.engine.COMPILED, reason="there is one build only")
def test_both_builds_give_the_same_answers_for_the_same_work_on_large_numbers(plain_copy):
    compiled, plain = (run_in(folder, "tests.engine.lifelike") for folder in (ROOT, plain_copy))
    assert compiled.returncode == plain.returncode == 0, (compiled.stderr + plain.stderr)[-3000:]
    assert compiled.stdout.splitlines() == plain.stdout.splitlines() != []
