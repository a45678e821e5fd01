"""Each problem as an expert would put it to OR-Tools: to CP-SAT, to SCIP or to the routing library, on one thread.

A peer takes the data and a time limit, and returns the best objective that it found, or None.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from generators import Data
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

Peer = Callable[[Data, float], int | None]


class Program:
    """An integer linear program, which either solver can be given."""

    def __init__(self, solver: str) -> None:
        self.solver = pywraplp.Solver.CreateSolver(solver)
        self.add, self.minimize = self.solver.Add, self.solver.Minimize

    def integer(self, most: int = 1) -> Any:
        return self.solver.IntVar(0, most, "")

    def choices(self, count: int, options: int) -> list[list[Any]]:
        rows = [[self.integer() for _ in range(options)] for _ in range(count)]
        for row in rows:
            self.add(sum(row) == 1)
        return rows


def _linear(state: Callable[[Program, Data], None], solver: str, data: Data, limit: float) -> int | None:
    program = Program(solver)
    state(program, data)
    program.solver.SetNumThreads(1)
    program.solver.SetTimeLimit(round(1000 * limit))
    solved = program.solver.Solve() in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE)
    return round(program.solver.Objective().Value()) if solved else None


def _constraints(state: Callable[[Any, Data], None], data: Data, limit: float) -> int | None:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    state(model, data)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, limit
    return round(solver.objective_value) if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def _priced(costs: list[list[int]], rows: list[list[Any]]) -> Any:
    return sum(cost * flag for pair in zip(costs, rows, strict=True) for cost, flag in zip(*pair, strict=True))


def _cutting(program: Program, data: Data) -> None:
    def patterns(widths: list[int], room: int) -> Iterator[list[int]]:
        if not widths:
            yield []
            return
        for pieces in range(min(4, room // widths[0]) + 1):
            yield from ([pieces, *rest] for rest in patterns(widths[1:], room - pieces * widths[0]))

    uses = [(each, program.integer(data["rolls"])) for each in patterns([width for width, _ in data["orders"]], 5600)]
    for place, (_, pieces) in enumerate(data["orders"]):
        program.add(sum(pattern[place] * rolls for pattern, rolls in uses) >= pieces)
    program.minimize(sum(rolls for _, rolls in uses))


def _bins(program: Program, data: Data) -> None:
    rows, used = program.choices(len(data["size"]), data["bins"]), [program.integer() for _ in range(data["bins"])]
    for place, is_used in enumerate(used):
        load = sum(size * row[place] for size, row in zip(data["size"], rows, strict=True))
        program.add(load <= data["capacity"] * is_used)
    program.minimize(sum(used))


def _electives(program: Program, data: Data) -> None:
    rows = program.choices(len(data["picks"]), len(data["seats"]))
    for place, seats in enumerate(data["seats"].values()):
        runs, members = program.integer(), sum(row[place] for row in rows)
        program.add(members >= 5 * runs)
        program.add(members <= seats * runs)
    ranks = [[own.index(club) if club in own else 1000 for club in data["seats"]] for own in data["picks"].values()]
    program.minimize(_priced(ranks, rows))


def _lineup(program: Program, data: Data) -> None:
    picks = [program.integer() for _ in data["cost"]]
    program.add(sum(picks) == 9)
    program.add(_priced([data["cost"]], [picks]) <= 500)
    program.solver.Maximize(_priced([data["gain"]], [picks]))


def _depots(program: Program, data: Data) -> None:
    rows, opened = program.choices(len(data["demand"]), len(data["rent"])), [program.integer() for _ in data["rent"]]
    for depot, is_open in enumerate(opened):
        program.add(_priced([data["demand"]], [[row[depot] for row in rows]]) <= data["room"][depot] * is_open)
        for row in rows:
            program.add(row[depot] <= is_open)
    program.minimize(_priced([data["rent"], *data["haul"]], [opened, *rows]))


def _clinics(program: Program, data: Data) -> None:
    rows, opened = (
        program.choices(len(data["dist"]), len(data["dist"][0])),
        [program.integer() for _ in data["dist"][0]],
    )
    program.add(sum(opened) == data["clinics"])
    for row in rows:
        for goes, is_open in zip(row, opened, strict=True):
            program.add(goes <= is_open)
    program.minimize(_priced(data["dist"], rows))


def _crews(program: Program, data: Data) -> None:
    rows = program.choices(len(data["cost"]), len(data["budget"]))
    for crew, budget in enumerate(data["budget"]):
        program.add(sum(hours[crew] * row[crew] for hours, row in zip(data["hours"], rows, strict=True)) <= budget)
    program.minimize(_priced(data["cost"], rows))


def _roster(program: Program, data: Data) -> None:
    days = len(data["need"])
    people = [program.choices(days, 4) for _ in data["dislike"]]
    for day, need in enumerate(data["need"]):
        for shift in (1, 2, 3):
            program.add(sum(person[day][shift] for person in people) >= need[shift - 1])
    for person in people:
        off = [day[0] for day in person]
        for day in range(days - 1):
            for shift in (2, 3):
                program.add(sum(person[day][shift:]) + sum(person[day + 1][1:shift]) <= 1)
        for day in range(days - 5):
            program.add(sum(off[day : day + 6]) >= 1)
        for day in range(days - 2):
            program.add(off[day] - off[day + 1] + off[day + 2] <= 1)
        program.add(days - sum(off) >= 16)
        program.add(days - sum(off) <= 20)
        program.add(sum(day[3] for day in person) <= 6)
    program.minimize(sum(map(_priced, data["dislike"], people)))


def _flexible_shop(model: Any, data: Data) -> None:
    horizon = sum(max(minutes for minutes, _ in step) for job in data["jobs"] for step in job)
    makespan = model.new_int_var(0, horizon, "")
    machines: dict[int, list[Any]] = {}
    for job in data["jobs"]:
        end = 0
        for step in job:
            start, flags = model.new_int_var(0, horizon, ""), [model.new_bool_var("") for _ in step]
            model.add(start >= end)
            model.add_exactly_one(flags)
            for (minutes, machine), flag in zip(step, flags, strict=True):
                interval = model.new_optional_fixed_size_interval_var(start, minutes, flag, "")
                machines.setdefault(machine, []).append(interval)
            end = start + _priced([[minutes for minutes, _ in step]], [flags])
        model.add(makespan >= end)
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)


def _project(model: Any, data: Data) -> None:
    days = data["days"]
    finish, *starts = (model.new_int_var(0, sum(days), "") for _ in range(len(days) + 1))
    intervals = [model.new_fixed_size_interval_var(start, each, "") for start, each in zip(starts, days, strict=True)]
    for first, second in data["after"]:
        model.add(starts[first] + days[first] <= starts[second])
    for needs, supply in zip(data["needs"], data["supply"], strict=True):
        model.add_cumulative(intervals, needs, supply)
    model.add_max_equality(finish, [interval.end_expr() for interval in intervals])
    model.minimize(finish)


def _one_machine(model: Any, data: Data) -> None:
    minutes, setup = data["minutes"], data.get("setup")
    jobs, horizon = range(len(minutes)), sum(minutes) + sum(map(max, setup or []))
    starts, late = ([model.new_int_var(0, horizon, "") for _ in jobs] for _ in range(2))
    model.add_no_overlap([model.new_fixed_size_interval_var(starts[job], minutes[job], "") for job in jobs])
    for job in jobs:
        model.add(late[job] >= starts[job] + minutes[job] - data["due"][job])
    if setup:
        arcs = [(a, b, model.new_bool_var("")) for a in range(len(jobs) + 1) for b in range(len(jobs) + 1) if a != b]
        model.add_circuit(arcs)
        for a, b, follows in arcs:
            if a in jobs and b in jobs:
                model.add(starts[b] >= starts[a] + minutes[a] + setup[a][b]).only_enforce_if(follows)
    model.minimize(_priced([data.get("weight", [1] * len(jobs))], [late]))


def _routing(data: Data, limit: float) -> int | None:
    manager = pywrapcp.RoutingIndexManager(len(data["dist"]), data.get("vans", 1), 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(data["dist"]))
    if "demand" in data:
        routing.AddDimension(routing.RegisterUnaryTransitVector(data["demand"]), 0, data["capacity"], True, "load")
    if "window" in data:
        times = [[service + each for each in row] for service, row in zip(data["service"], data["dist"], strict=True)]
        routing.AddDimension(routing.RegisterTransitMatrix(times), 10**6, 10**6, True, "time")
        for stop, window in list(enumerate(data["window"]))[1:]:
            routing.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(stop)).SetRange(*window)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    if "window" in data:  # the default, which extends paths, runs into dead ends
        parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * limit))
    solution = routing.SolveWithParameters(parameters)
    return solution.ObjectiveValue() if solution else None


_PROGRAMS = {
    "cutting": _cutting,
    "bins": _bins,
    "electives": _electives,
    "lineup": _lineup,
    "depots": _depots,
    "clinics": _clinics,
    "crews": _crews,
    "roster": _roster,
}
_SCHEDULES = {
    "flexible_shop": _flexible_shop,
    "project": _project,
    "due_dates": _one_machine,
    "changeovers": _one_machine,
}

PEERS: dict[str, dict[str, Peer]] = {
    **{kind: {"routing": _routing} for kind in ("tour", "vans", "time_windows")},
    **{kind: {"CP-SAT": partial(_constraints, state)} for kind, state in _SCHEDULES.items()},
    **{
        kind: {"SCIP": partial(_linear, state, "SCIP"), "CP-SAT": partial(_linear, state, "CP_SAT")}
        for kind, state in _PROGRAMS.items()
    },
}
