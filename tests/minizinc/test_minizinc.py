"""Drives the real `minizinc`. Each global that our library takes whole is held to MiniZinc's own decomposition."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import cspl
from cspl.minizinc.configuration import LIBRARY
from tests.command_line import invoke

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")

X = "array[1..3] of var 0..2: x;"
OPTIONAL = "array[1..2] of var opt 0..2: s; var 0..2: d;"
# By the file of the library, a model that needs it.
MODELS = {
    "all_different_int": f"{X} constraint all_different(x);",
    "table_int": f"{X} constraint table(x, [|0,1,2|2,2,1|]);",
    "table_int_reif": f"{X} constraint table(x, [|0,1,2|2,2,1|]) \\/ sum(x) = 1;",
    "table_bool": "array[1..2] of var bool: b; constraint table(b, [|true,false|true,true|]);",
    "regular": f"{X} constraint regular(x, 2, 2, [|1,2|1,0|], 1, {{1,2}});",
    "regular_nfa": f"{X} constraint regular_nfa(x, 2, 2, [|{{1}},{{1,2}}|{{2}},{{}}|], 1, {{2}});",
    "circuit": "array[2..5] of var 1..5: x; constraint circuit(x);",
    "subcircuit": "array[0..3] of var 0..4: x; constraint subcircuit(x);",
    "connected": "array[2..4] of var bool: n; array[1..2] of var bool: e; constraint connected([2,3], [3,4], n, e);",
    "inverse": f"{X} array[0..2] of var 0..3: y; constraint inverse(x, y);",
    "cumulative": f"{X} var 0..2: d; var 1..2: r; constraint cumulative(x, [d,2,1], [1,r,1], 2);",
    "cumulative_opt": f"{OPTIONAL} var 1..2: r; constraint cumulative(s, [d,2], [r,1], 2);",
    "disjunctive": f"{X} var 0..1: d; constraint disjunctive(x, [d,2,1]);",
    "disjunctive_strict": f"{X} var 0..1: d; constraint disjunctive_strict(x, [d,2,1]);",
    "disjunctive_opt": f"{OPTIONAL} constraint disjunctive(s, [d,2]);",
    "disjunctive_strict_opt": f"{OPTIONAL} constraint disjunctive_strict(s, [d,2]);",
    "diffn": f"{X} var 0..1: w; constraint diffn(x, [0,1,0], [w,2,1], [2,1,1]);",
    "diffn_nonstrict": f"{X} var 0..1: w; constraint diffn_nonstrict(x, [0,1,0], [w,2,1], [2,1,1]);",
    "count_eq": f"{X} var 0..2: v; var 1..2: n; constraint count(x, v, n);",
    "global_cardinality": f"{X} array[1..2] of var 0..2: n; constraint global_cardinality(x, [0,2], n);",
    "global_cardinality_low_up": f"{X} constraint global_cardinality(x, [0,2], [1,0], [2,1]);",
    "bin_packing": f"{X} constraint bin_packing(3, x, [2,2,1]);",
    "bin_packing_capa": f"{X} constraint bin_packing_capa([2,3], x, [2,2,1]);",
    "bin_packing_load": f"{X} array[0..1] of var 0..4: load; constraint bin_packing_load(load, x, [2,2,1]);",
}


@pytest.fixture(scope="module")
def minizinc(tmp_path_factory):
    """Runs it for a user who has just registered cspl."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(home))
        assert invoke("minizinc", "--register").code == 0

    def run(model, *flags):
        (home / "model.mzn").write_text(f'include "globals.mzn";\n{model}\n')
        command = ["minizinc", "--solver", "cspl", *flags, "model.mzn"]
        return subprocess.run(command, cwd=home, env={**os.environ, "HOME": str(home)}, capture_output=True, text=True)

    return run


def test_every_file_of_the_library_has_a_model():
    assert {path.stem.removeprefix("fzn_") for path in LIBRARY.glob("fzn_*.mzn")} == MODELS.keys()


@pytest.mark.parametrize("name", MODELS)
def test_a_global_means_what_its_decomposition_does(minizinc, name):
    without_sets = f'include "nosets.mzn";\n{MODELS[name]}'
    flags = ["-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    whole, decomposed = minizinc(MODELS[name], *flags).stdout, minizinc(without_sets, *flags, "-G", "std").stdout
    assert whole.startswith("predicate") and whole != decomposed

    def solutions(text):
        network = cspl.parse(text)
        shown = [each.name for each in network.variables if not each.name.startswith("X_INTRODUCED")]
        return {json.dumps({each: found[each] for each in shown}, sort_keys=True) for found in cspl.solutions(network)}

    assert solutions(whole) == solutions(decomposed) != set()


def test_a_model_is_solved_and_shown_by_minizinc(minizinc):
    model = """var set of 1..4: s; var int: total = sum(e in s)(e); constraint card(s) = 2 /\\ total mod -2 = 1;
    solve maximize total; output ["\\(s) \\(total)"];"""
    assert minizinc(model, "-f", "-p", "1", "-r", "3").stdout == "3..4 7\n----------\n==========\n"


def test_a_table_without_columns(minizinc):
    model = "array[1..0] of var 1..3: x; constraint table(x, array2d(1..{}, 1..0, []));"
    assert "UNSATISFIABLE" in minizinc(model.format(0)).stdout
    assert minizinc(model.format(1)).returncode == 0


def test_floats_are_refused(minizinc):
    outcome = minizinc("var 0.0..1.0: x; solve maximize x;")
    assert outcome.returncode and "cspl has no float" in outcome.stderr


def test_the_configuration_names_what_is_there():
    configuration = invoke("minizinc").json
    assert Path(configuration["executable"]).is_file() and Path(configuration["mznlib"], "redefinitions.mzn").is_file()
