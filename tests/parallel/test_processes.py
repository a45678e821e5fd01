"""Real worker processes."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import islice

import psutil
import pytest

import cspl
from cspl.cli.commands.solve import _progress
from cspl.parallel.team import Team
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.searches import Workers
from tests.command_line import PROBLEMS, finish, spawn
from tests.parallel.crews import ENDLESS, QUEENS, queens, rows, wait_until

posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")

SCRIPT = """
import multiprocessing, sys
import cspl
from cspl.parallel.pools import launching
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.searches import Workers

multiprocessing.set_start_method("spawn")
assert launching.context().get_start_method() == "spawn"
print("started")
run = Run(cspl.load(sys.argv[1], {"n": 30}), Request(workers=Workers(2), limit=None))
solutions = run.solutions()
while next(solutions) and not run.searches[0].team.answered:
    pass
print("answered")
"""


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def endless(*options):
    """The command, in a process group of its own, and its workers."""
    arguments = [PROBLEMS / "queens.csp", "-D", f"n={ENDLESS}", "--count", "--json", "--jobs", 3, *options]
    process = spawn("solve", *arguments, start_new_session=True)
    children = psutil.Process(process.pid).children
    wait_until(lambda: len(children()) >= 2)
    return process, children()


def test_the_command_counts_and_optimizes():
    done = finish(spawn("solve", PROBLEMS / "queens.csp", "-D", "n=12", "--count", "--json", "--jobs", 2))
    assert (done.code, done.json["count"], done.err) == (0, QUEENS[12], "")
    done = finish(spawn("solve", PROBLEMS / "golomb.csp", "--json", "--jobs", 0))
    assert (done.json["status"], done.json["objective"], done.err) == ("optimal", 25, "")


def test_an_easy_problem_starts_no_process(monkeypatch):
    monkeypatch.setattr("cspl.parallel.team.HEAD_START", 60)
    monkeypatch.setattr("cspl.parallel.pools.launching.context", lambda: pytest.fail("a pool was made"))
    assert cspl.count(queens(8), jobs=4) == QUEENS[8]


def test_listing_gives_the_same_set(eager):
    assert rows(cspl.solutions(queens(11), jobs=3)) == rows(cspl.solutions(queens(11)))
    assert not multiprocessing.active_children()


def test_an_abandoned_listing_ends_its_workers(eager):
    solutions = cspl.solutions(queens(ENDLESS), jobs=2)
    assert len(set(rows(islice(solutions, 2000)))) == 2000
    assert multiprocessing.active_children()
    solutions.close()
    assert not multiprocessing.active_children()


def test_a_time_limit_ends_the_workers_and_claims_nothing(eager):
    run = Run(queens(ENDLESS), Request("auto", cspl.Settings(budget=cspl.Budget(0.5)), Workers(2), counting=True))
    assert run.execute().reason == "time limit"
    assert f"{run.statistics.subproblems_done:,} of {run.statistics.subproblems:,} subproblems" in _progress(run)
    assert run.statistics.subproblems_done < run.statistics.subproblems
    assert not multiprocessing.active_children()


def test_a_killed_worker_loses_nothing(eager, monkeypatch):
    killed, poll = [], Team.poll

    def kill_and_poll(team):
        if team.answered and not killed:
            killed.append(multiprocessing.active_children()[0])
            killed[0].kill()
        poll(team)

    monkeypatch.setattr(Team, "poll", kill_and_poll)
    assert cspl.count(queens(13), jobs=3) == QUEENS[13]
    assert killed
    assert not multiprocessing.active_children()


def test_an_executor_with_spawned_processes_is_used_and_stays_open(eager):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert executor.submit(abs, -1).result() == 1
        assert cspl.count(queens(12), executor=executor) == QUEENS[12]
        assert executor.submit(abs, -2).result() == 2


def test_spawned_workers_do_not_run_the_script_and_do_not_hold_up_its_end(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script, PROBLEMS / "queens.csp"], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\nanswered\n", "")


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_group_gives_what_was_found(number):
    process, workers = endless()
    os.killpg(process.pid, number)
    done = finish(process)
    assert (done.code, done.err, json.loads(done.out)["complete"]) == (130, "", False)
    assert all(map(is_gone, workers))


@posix
def test_a_closed_pipe_ends_the_workers_quietly():
    process = spawn("solve", PROBLEMS / "queens.csp", "-D", f"n={ENDLESS}", "--all", "--jobs", 2)
    while not (workers := psutil.Process(process.pid).children()):
        assert process.stdout.read(10_000)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)
    assert all(map(is_gone, workers))


@posix
def test_workers_end_with_a_killed_parent():
    process, workers = endless()
    process.kill()
    finish(process)
    wait_until(lambda: all(map(is_gone, workers)))
