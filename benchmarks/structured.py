"""Random tours, shops, projects, colorings and more, hard enough for every strategy to run, held to CP-SAT.

    python benchmarks/structured.py FIRST_SEED NUMBER [--seconds S] [--family NAME]... [--show]

Needs cspl and ortools. Any valid solution, whoever found it, refutes a claim of "unsatisfiable", "optimal" or a bound.
"""

import argparse
import os
import pickle
import signal
import sys
import traceback
from functools import partial
from math import inf

from structured_models.families import FAMILIES, build
from structured_models.oracle import Oracle
from structured_models.terms import value

import cspl
from cspl.budget import Budget, Stopped
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import DEFAULTS
from cspl.network.search import Settings

ALONE = ("linear", "learning")  # strategies that also run by themselves, since others finish small models first


def forked(work, seconds):
    """What `work` gives in a child, or the signal that ended it."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(work(), pipe)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader, "rb") as pipe:
        data = pipe.read()
    status = os.waitpid(child, 0)[1]
    return pickle.loads(data) if data else status & 127


def alone(network, strategy, seconds):
    """The solutions that one strategy of the engine finds, and what it proves that any solution costs at least."""
    search = EngineSearch(network, Settings(budget=Budget(seconds)), DEFAULTS.only(strategy))
    found = []
    try:
        for values in search.improvements() if network.optimizes else filter(None, [search.first()]):
            found.append(values)
        floor = network.cost_of(found[-1]) if found else inf
    except Stopped:  # also where the strategy does not suit the model
        floor = -inf if search.statistics.cost_bound is None else search.statistics.cost_bound
    return [{each.name: values[each.index] for each in network.variables} for values in found[-1:]], floor


def examine(seed, family, size, seconds):
    """What cspl got wrong on one model, and whether it finished."""
    model = build(seed, family, size, False)
    cost, sign, network = model.cost(), -1 if model.maximize else 1, cspl.parse(model.text())

    def cost_of(row):
        return 0 if cost is None else value(cost, row)

    oracle = Oracle(build(seed, family, size, True))
    answer = forked(lambda: oracle.solve(seconds), seconds + 0.5)  # over very wide domains CP-SAT overruns its limit
    proved, best = (False, None) if isinstance(answer, int) else answer
    results = [cspl.solve(network, time_limit=seconds, seed=each) for each in (0, seed)]
    rows = [model.row(result.solution) for result in results if result.solution is not None]
    floors = {}
    for strategy in ALONE:
        solutions, floors[strategy] = alone(network, strategy, seconds / 2)
        rows += map(model.row, solutions)
    faults = ["an invalid solution" for row in rows if not model.valid(row)]
    rows += [best] if best is not None and model.valid(best) else []
    for result in results if rows else ():
        least = min(map(cost_of, rows))
        if result.status == "unsatisfiable" or result.bound is not None and sign * result.bound > least:
            faults.append(f"{result.status} with bound {result.bound}, but a solution costs {least}")
        if result.status == "optimal" and sign * result.objective != least:
            faults.append(f"optimal at {result.objective}, but a solution costs {least}")
    for strategy, floor in floors.items() if rows else ():
        if floor > (least := min(map(cost_of, rows))):
            faults.append(f"{strategy} alone proves a cost of {floor}, but a solution costs {least}")
    # Now and then CP-SAT calls a solution optimal that a valid one beats, and then its count is of other solutions.
    if proved and best is not None and results[0].complete and cost_of(best) == min(map(cost_of, rows), default=None):
        answer = forked(lambda: oracle.rows(best, seconds / 2, 400), seconds)
        try:
            if not isinstance(answer, int) and answer[0]:
                listed = sorted(tuple(model.row(each)) for each in cspl.solutions(network, time_limit=seconds / 2))
                if not len(set(listed)) == len(listed) == len(answer[1]) == cspl.count(network, time_limit=seconds / 2):
                    faults.append(f"{len(listed)} solutions listed, and CP-SAT has {len(answer[1])}")
        except cspl.Stopped:
            pass
    return faults, results[0].complete


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int), parser.add_argument("number", type=int)
    parser.add_argument("--seconds", type=float, default=1.0), parser.add_argument("--show", action="store_true")
    parser.add_argument("--family", choices=[family.__name__ for family in FAMILIES], action="append")
    options = parser.parse_args()
    families = [family for family in FAMILIES if not options.family or family.__name__ in options.family]
    agreed = finished = 0
    for seed in range(options.first, options.first + options.number):
        family, size = families[seed % len(families)], [1, 0, 1, 2][seed // len(families) % 4]
        if options.show:
            print(build(seed, family, size, False).text())
            continue
        outcome = forked(partial(examine, seed, family, size, options.seconds), 30 + 10 * options.seconds)
        faults, complete = ([f"crashed or hung (signal {outcome})"], False) if isinstance(outcome, int) else outcome
        for fault in faults:
            print(f"{seed} {family.__name__}: {fault}", flush=True)
        agreed, finished = agreed + (not faults), finished + complete
    print(f"{agreed} of {options.number} agree; cspl finished {finished}")
    sys.exit(agreed < options.number)
