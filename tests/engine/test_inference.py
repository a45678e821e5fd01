"""Cython takes a local that is given only literals and C ints for a `long`, which has 32 bits on Windows and wraps in
silence everywhere. Such a local may count things. One that can grow faster must be declared in the `.pxd`."""

import ast
import re

import pytest

from tests.command_line import ROOT

DEFINITION = re.compile(r"^\S.*?__pyx_(?:f|pf|gb)_(\w+)\(.*\{$|^\S.*?__pyx_gb_(\w+)\(.*\*/$")
INFERRED = re.compile(r"^  (?:CYTHON_UNUSED )?long __pyx_\w*?v_(\w+);")


def inferred_longs(c_text):
    """Each as the C name of its function, or "" for a local that a closure holds, and its own name."""
    function = ""
    for line in c_text.splitlines():
        if found := DEFINITION.match(line):
            function = found[1] or found[2]
        elif line.startswith("struct "):
            function = ""
        elif found := INFERRED.match(line):
            yield function, found[1]


def grows_fast(statement):
    """By a product, a large literal, or adding up anything but literals and comparisons."""
    for node in ast.walk(statement):
        if isinstance(node, ast.Mult | ast.LShift | ast.Pow):
            return True
        if isinstance(node, ast.Constant) and isinstance(node.value, int) and abs(node.value) >= 2**16:
            return True
    return isinstance(statement, ast.AugAssign) and not isinstance(statement.value, ast.Constant | ast.Compare)


def assignments(function):
    """Each name, with the statement or the part of it that gives its value."""
    for node in ast.walk(function):
        if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            yield node.target.id, node
        for target in node.targets if isinstance(node, ast.Assign) else ():
            in_pairs = isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple)
            for name, value in zip(target.elts, node.value.elts, strict=False) if in_pairs else [(target, node.value)]:
                if isinstance(name, ast.Name):
                    yield name.id, value


def unsafe_longs(source, c_text):
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    return {
        f"{function.name}: {name}"
        for c_name, inferred in inferred_longs(c_text)
        for function in functions
        if not c_name or c_name.endswith(function.name)
        for name, statement in assignments(function)
        if name == inferred and grows_fast(statement)
    }


def test_no_inferred_long_can_hold_a_value():
    pairs = [
        (ROOT / path.relative_to(ROOT / "build").with_suffix(".py"), path) for path in ROOT.glob("build/cspl/**/*.c")
    ]
    current = [(source, c) for source, c in pairs if source.exists() and source.stat().st_mtime <= c.stat().st_mtime]
    if not current:
        pytest.skip("there is no generated C: run `make build`")
    found = {source.name: unsafe_longs(source.read_text("utf-8"), c.read_text("utf-8")) for source, c in current}
    assert not any(found.values()), "declare these with @cython.locals"


def test_the_check_tells_a_step_that_doubles_from_a_counter(tmp_path):
    compiler = pytest.importorskip("Cython.Compiler.Main")
    source = "def gallop(end):\n    step, turns = 1, 0\n    while step < end:\n"
    source += "        step, turns = 4 * step, turns + 1\n    return turns\n"
    (path := tmp_path / "sample.py").write_text(source)
    compiler.compile(str(path), compiler_directives={"infer_types": True, "language_level": 3})
    c_text = path.with_suffix(".c").read_text("utf-8")
    assert {name for _, name in inferred_longs(c_text)} == {"step", "turns"}
    assert unsafe_longs(source, c_text) == {"gallop: step"}
