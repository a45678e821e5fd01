"""Routes with rules that no routing library has: a short run against a long one, and against the other strategies.

python benchmarks/routes/run.py [--stops 100] [--limit 10] [--seed 0]
"""

import argparse
import contextlib
import math
import random
from pathlib import Path

import cspl
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import DEFAULTS, Parameters

LONG = 6  # times the limit


def make(kind: str, stops: int, chance: random.Random) -> dict[str, object]:
    places = [(100, 100)] + [(chance.uniform(0, 200), chance.uniform(0, 200)) for _ in range(stops)]
    demand = [0] + [chance.randint(1, 20) for _ in range(stops)]
    vans = {"km": [[round(math.dist(a, b)) for b in places] for a in places], "demand": demand}
    vans |= {"vans": stops // 6, "capacity": 130}
    opens = [0] + [chance.randint(0, 400) for _ in range(stops)]
    shop: dict[str, object] = {
        "changeover": [[chance.randint(1, 50) for _ in places] for _ in places],
        "minutes": [[0] + [chance.randint(10, 99) for _ in range(stops)] for _ in range(max(2, stops // 15))],
    }
    return {
        "load_cost": vans,
        "breaks": vans | {"opens": opens, "closes": [start + 240 for start in opens]},
        "changeovers": shop,
        "lateness": shop | {"due": opens, "price": [chance.randint(1, 5) for _ in places]},
    }[kind]


def best(network: cspl.Network, seconds: float, seed: int, parameters: Parameters = DEFAULTS) -> float:
    cost = math.inf
    with contextlib.suppress(cspl.Stopped):
        settings = cspl.Settings(seed=seed, budget=cspl.Budget(seconds))
        for values in EngineSearch(network, settings, parameters).improvements():
            cost = network.cost_of(values) or 0
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=100)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print(f"{'kind':12}{'short':>10}{'long':>10}{'gap %':>8}{'without routes':>16}")
    for model in sorted(Path(__file__).parent.glob("*.csp")):
        network = cspl.load(model, params=make(model.stem, options.stops, random.Random(options.seed)))
        short, long = best(network, options.limit, 0), best(network, LONG * options.limit, 1)
        others = best(network, options.limit, 0, DEFAULTS.without("routes"))
        print(
            f"{model.stem:12}{short:>10}{long:>10}{100 * (short / min(short, long) - 1):>8.2f}{others:>16}", flush=True
        )


if __name__ == "__main__":
    main()
