"""A real Dask scheduler and workers, all started here on 127.0.0.1."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

import cspl
from cspl.parallel.team import Team
from tests.command_line import PROBLEMS, ROOT, finish, invoke, spawn
from tests.parallel.crews import ENDLESS, QUEENS, queens, rows, wait_until

distributed = pytest.importorskip("distributed")

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(program, *arguments, folder, path=ROOT):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *map(str, arguments), *LOCAL]
    environment = {**os.environ, "PYTHONPATH": str(path)}
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def false_cspl(folder, text):
    """A folder that hides the real package."""
    (folder / "cspl").mkdir()
    (folder / "cspl" / "__init__.py").write_text(text)
    return folder


@contextmanager
def dask_worker(client, folder, path=ROOT):
    before = set(client.nthreads())
    with dask("worker", client.scheduler.address, "--nthreads", 1, "--no-nanny", folder=folder, path=path) as process:
        (address,) = wait_until(lambda: set(client.nthreads()) - before)
        yield process
    wait_until(lambda: address not in client.nthreads())


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """The scheduler has no cspl. One worker is there throughout."""
    folder = false_cspl(tmp_path_factory.mktemp("scheduler"), "raise ImportError")
    file = folder / "scheduler.json"
    with (
        dask("scheduler", "--port", 0, "--scheduler-file", file, folder=folder, path=folder),
        distributed.Client(scheduler_file=str(file), set_as_default=False) as client,
        dask_worker(client, tmp_path_factory.mktemp("worker")),
    ):
        yield client


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """However slow the machine, every worker takes part from the start."""
    for name in ("CONNECTING", "GREETING"):
        monkeypatch.setattr(f"cspl.parallel.pools.dask.{name}", 60)


@pytest.fixture
def reports(monkeypatch):
    """The statistics of each report that comes from a worker."""
    seen = []
    monkeypatch.setattr("cspl.network.search.Statistics.add_effort", lambda _, statistics: seen.append(statistics))
    return seen


def is_idle(client):
    problems = client.run(lambda: len(getattr(sys.modules.get("cspl.parallel.worker"), "_residents", ())))
    return not any(problems.values()) and not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))


def test_a_client_counts_lists_and_optimizes(client, eager, reports):
    assert cspl.count(queens(13), executor=client) == QUEENS[13]
    assert reports
    assert rows(cspl.solutions(queens(11), executor=client)) == rows(cspl.solutions(queens(11)))
    result = cspl.solve(cspl.load(PROBLEMS / "golomb.csp"), executor=client)
    assert (result.status, result.objective) == ("optimal", 25)
    assert client.status == "running"


def test_the_command_takes_an_address(client):
    address = client.scheduler.address
    done = finish(spawn("solve", PROBLEMS / "queens.csp", "-D", "n=12", "--count", "--json", "--cluster", address))
    assert (done.code, done.json["count"], done.err) == (0, QUEENS[12], "")


def test_a_time_limit_leaves_no_task(client, reports):
    with pytest.raises(cspl.Stopped):
        cspl.count(queens(ENDLESS), executor=client, time_limit=1.5)
    assert reports
    wait_until(lambda: is_idle(client))


def test_a_killed_worker_loses_nothing(client, eager, reports, monkeypatch, tmp_path):
    poll = Team.poll
    with dask_worker(client, tmp_path) as victim:

        def kill_and_poll(team):
            if len(reports) > 5:
                victim.kill()
            poll(team)

        monkeypatch.setattr(Team, "poll", kill_and_poll)
        assert cspl.count(queens(13), executor=client) == QUEENS[13]
        wait_until(lambda: victim.poll() is not None)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_a_stopped_worker_withholds_nothing(client, eager, monkeypatch, tmp_path):
    monkeypatch.setattr("cspl.parallel.pools.dask.GREETING", 0.1)
    poll = Team.poll
    with dask_worker(client, tmp_path) as victim:

        def stop_and_poll(team):
            if team.answered:
                victim.send_signal(signal.SIGSTOP)
            poll(team)

        monkeypatch.setattr(Team, "poll", stop_and_poll)
        assert cspl.count(queens(12), executor=client) == QUEENS[12]
        victim.send_signal(signal.SIGSTOP)
        assert cspl.count(queens(10), cluster=client.scheduler.address) == QUEENS[10]
        with pytest.raises(cspl.Stopped):
            cspl.count(queens(ENDLESS), executor=client, time_limit=0.3)


def test_a_scheduler_that_fails_with_another_version_of_dask_is_named(client, monkeypatch):
    def fail(*arguments, **options):
        raise TypeError("an unexpected keyword argument")

    theirs = distributed.__version__
    monkeypatch.setattr("cspl.parallel.pools.dask_versions.PATIENCE", 60)
    monkeypatch.setattr(distributed, "Client", fail)
    with pytest.raises(cspl.Error, match="cannot reach"):
        cspl.count(queens(8), cluster=client.scheduler.address)
    monkeypatch.setattr(distributed, "__version__", "2020.1.0")
    with pytest.raises(cspl.Error, match=f"scheduler .* has version {theirs} .* 2020.1.0 here"):
        cspl.count(queens(8), cluster=client.scheduler.address)


@pytest.mark.parametrize(
    ("text", "message"),
    [("raise ModuleNotFoundError('no cspl')", "cannot import cspl"), ("__version__ = '0.0.1'", "has cspl 0.0.1")],
)
def test_a_worker_without_this_cspl_is_named(client, tmp_path, text, message):
    with (
        dask_worker(client, tmp_path, path=false_cspl(tmp_path, text)),
        pytest.raises(cspl.Error, match=rf"the worker at tcp://127\.0\.0\.1:\d+ {message}"),
    ):
        cspl.count(queens(8), executor=client)


def test_an_unreachable_scheduler_is_an_error(monkeypatch):
    monkeypatch.setattr("cspl.parallel.pools.dask.CONNECTING", 0.3)
    with socket.socket() as reserved:  # bound and not listening, so it refuses, and nobody else can take it
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        done = invoke("solve", PROBLEMS / "queens.csp", "--cluster", address)
    assert done.code == 2
    assert f"cannot reach a Dask scheduler at {address}" in done.err


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:port", "nothing://"])
def test_a_malformed_address_is_an_error(address):
    with pytest.raises(cspl.Error, match="is not the address of a Dask scheduler"):
        cspl.count(queens(8), cluster=address)


def test_without_dask_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cspl.Error, match=r"distributed"):
        cspl.count(queens(8), cluster="")
