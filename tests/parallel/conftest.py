import pytest

from cspl.engine.parameters import Parameters
from cspl.parallel import team, tree
from cspl.parallel.search import ParallelSearch


@pytest.fixture
def eager(monkeypatch):
    """Every problem is shared at once, in short tasks."""
    for name in ("HEAD_START", "HEAD_START_PER_NODE", "TASK_PER_WORKER", "TASK_PER_NODE"):
        monkeypatch.setattr(team, name, 0)
    monkeypatch.setattr(team, "TASK", 0.005)


@pytest.fixture
def tiny_steps(eager, monkeypatch):
    """Searches pause every few nodes, and a task ends at its first pause, so that the smallest problem is split."""
    for name in ("TASK", "POLLING", "LONGEST_PAUSE"):
        monkeypatch.setattr(team, name, 0)
    monkeypatch.setattr(team, "sleep", lambda seconds: None)
    for name, work in (("SHORTEST_PROBE", 20), ("LONGEST_PROBE", 100), ("SETUP_WORK", 0)):
        monkeypatch.setattr(tree, name, work)
    monkeypatch.setattr(ParallelSearch.__init__, "__defaults__", (Parameters(slice=60),))
