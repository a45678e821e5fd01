"""The quick ways give what the general ways give, and a plain start imports nothing slow."""

import os
import subprocess
import sys
from itertools import product

import pytest

import cspl
from cspl.language import table
from cspl.language.expand.shortcuts import compared, shifted
from cspl.network import build
from cspl.network.expression import COMPARISONS, Operation
from tests.command_line import PROBLEMS, ROOT


def fields(term):
    if not isinstance(term, Operation):
        return term
    return (
        type(term),
        term.operator,
        term.operands,
        term.details,
        term.low,
        term.high,
        term.size,
        term.depth,
        term.total,
    )


def test_shortcuts_make_what_build_makes():
    x, y, z = cspl.parse("var x in -1..2\nvar y in [3]\nvar z in []").variables
    terms = [x, y, z, build.apply("//", y, x), build.apply("abs", build.linear([(2, x)], 9))]
    for variable, offset in product([x, y, z], [-2, 0, 5]):
        assert fields(shifted(variable, offset)) == fields(build.linear([(1, variable)], offset))
    for operator, left, right in product(COMPARISONS, terms, [*terms, -5, 3, 20]):
        assert fields(compared(operator, left, right)) == fields(build.apply(operator, left, right))


@pytest.mark.parametrize(
    ("file", "data"), [("australia.csp", None), ("roster.csp", "roster.json"), ("graphs/map-10.txt", None)]
)
def test_loading_imports_nothing_slow(file, data):
    table.parse_table()
    script = f"""
import sys, types
sys.path.insert(0, {str(ROOT)!r})
from cspl.loading import load_file
sys.modules["cspl"].grammar = sys.modules["cspl.grammar"] = types.ModuleType("cspl.grammar")
sys.modules["cspl.grammar"].__path__ = {list(sys.modules["cspl.grammar"].__path__)!r}
load_file({file!r}, data={data!r})
print(*sorted(sys.modules.keys() & {{"re", "json", "lark", "typing", "dataclasses"}}))
"""
    # -S keeps out what an editable install imports.
    run = subprocess.run([sys.executable, "-S", "-c", script], cwd=PROBLEMS, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("\n", "")


def test_a_damaged_parse_table_is_made_anew(tmp_path):
    (tmp_path / table.GRAMMAR_FILE).write_bytes((ROOT / "grammar" / table.GRAMMAR_FILE).read_bytes())
    (tmp_path / table.TABLE_FILE).write_bytes(b"damaged")
    assert table.load_table(str(tmp_path), str(tmp_path / "cache")).spellings == table.parse_table().spellings
    assert os.path.getsize(tmp_path / table.TABLE_FILE) > 1000
