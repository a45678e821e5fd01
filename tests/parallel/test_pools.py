"""Worker processes as guests in another program."""

import multiprocessing
import pickle
import sys
import threading

import pytest

import cspl
from cspl.parallel.pools import launching
from tests.parallel.crews import QUEENS, queens


def test_two_threads_that_launch_leave_the_script_in_place(monkeypatch):
    script = sys.modules["__main__"]
    monkeypatch.setattr(script, "Own", own := type("Own", (), {"__module__": "__main__"}), raising=False)
    entered, may_leave = threading.Event(), threading.Event()

    def launch():
        with launching.undisturbed():
            entered.set()
            may_leave.wait()

    other = threading.Thread(target=launch)
    with launching.undisturbed():
        other.start()
        entered.wait(0.05)
        assert pickle.loads(pickle.dumps(own)) is own
    may_leave.set()
    other.join()
    assert sys.modules["__main__"] is script


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="the child inherits the fixture")
def test_a_daemonic_process_finishes_alone(eager):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(cspl.count, [queens(10)], {"jobs": 2}) == QUEENS[10]
