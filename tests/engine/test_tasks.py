"""Each rule of the propagators over tasks, on an example that no other rule sees."""

from cspl.engine import kinds
from cspl.engine.core.solver import Solver
from cspl.engine.propagators.cumulative import Energy, TimeTable
from cspl.engine.propagators.disjunctive import EdgeFinding
from cspl.engine.propagators.tasks import TaskViews


class Resource:
    def __init__(self, least=1, most=1):
        self.solver, self.jobs = Solver(), []
        self.store = self.solver.store
        self.capacity = self.store.new_variable(least, most)

    def task(self, earliest, deadline, length, demand=(1, 1), optional=False):
        new = self.store.new_variable
        start, guard = new(earliest, deadline - length), (new(int(not optional), 1), 1)
        self.jobs.append(TaskViews((start, 0), (start, length), new(length, length), new(*demand), guard))
        return self.jobs[-1]

    def filter(self, kind):
        for jobs in (self.jobs, [job.mirrored() for job in self.jobs]):
            self.solver.add(kind(self.store, jobs, self.capacity))
        return self.solver.propagate(2**62) == kinds.CONSISTENT

    def starts(self, job):
        return self.store.bounds(job.start[0])

    def is_absent(self, job):
        return self.store.bounds(job.guard[0]) == (0, 0)


def crowded_machine():
    """Two tasks fill all but one step from 5 to 12."""
    machine = Resource()
    machine.task(5, 12, 3)
    machine.task(5, 12, 3)
    return machine


def test_overload():
    machine = crowded_machine()
    machine.task(5, 12, 2)
    assert not machine.filter(EdgeFinding)


def test_edge_finding_moves_starts_and_ends():
    machine = crowded_machine()
    late, early = machine.task(4, 30, 4), machine.task(-20, 13, 4)
    assert machine.filter(EdgeFinding)
    assert (machine.starts(late), machine.starts(early)) == ((11, 26), (-20, 2))


def test_detectable_precedences():
    machine = Resource()
    machine.task(0, 25, 11)
    machine.task(1, 27, 10)
    last = machine.task(14, 35, 5)
    assert machine.filter(EdgeFinding)
    assert machine.starts(last) == (21, 30)


def test_an_optional_task_is_made_absent_and_never_moved():
    machine = crowded_machine()
    crowded_out, may_wait = machine.task(5, 12, 2, optional=True), machine.task(4, 30, 4, optional=True)
    assert machine.filter(EdgeFinding)
    assert machine.is_absent(crowded_out)
    assert not machine.is_absent(may_wait)
    assert machine.starts(may_wait) == (4, 26)


def test_the_profile_moves_a_task_limits_a_demand_and_makes_one_absent():
    resource = Resource(5, 5)
    resource.task(0, 4, 4, (3, 3))
    moved, limited = resource.task(0, 20, 2, (3, 3)), resource.task(1, 3, 2, (1, 5))
    optional = resource.task(0, 3, 2, (2, 2), optional=True)
    assert resource.filter(TimeTable)
    assert resource.starts(moved) == (4, 18)
    assert resource.store.bounds(limited.demand) == (1, 2)
    assert resource.is_absent(optional)


def test_energy_moves_a_task_raises_the_capacity_and_makes_one_absent():
    resource = Resource(1, 2)
    for _ in range(4):
        resource.task(0, 4, 2)
    moved, optional = resource.task(0, 20, 2), resource.task(0, 4, 1, optional=True)
    assert resource.filter(Energy)
    assert resource.starts(moved) == (4, 18)
    assert resource.store.bounds(resource.capacity) == (2, 2)
    assert resource.is_absent(optional)
