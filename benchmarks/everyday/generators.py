"""Makes up the data of each model. A generator takes a seeded source of random numbers and a size."""

from math import ceil, dist
from random import Random
from typing import Any

Data = dict[str, Any]


def _points(rng: Random, count: int, side: int) -> list[tuple[float, float]]:
    return [(rng.uniform(0, side), rng.uniform(0, side)) for _ in range(count)]


def _distances(sources: list[tuple[float, float]], targets: list[tuple[float, float]]) -> list[list[int]]:
    return [[round(dist(source, target)) for target in targets] for source in sources]


def tour(rng: Random, stops: int) -> Data:
    points = _points(rng, stops, 10_000)
    return {"dist": _distances(points, points)}


def vans(rng: Random, stops: int) -> Data:
    demand, count = [0] + [rng.randint(1, 9) for _ in range(stops)], max(2, stops // 6)
    return tour(rng, stops + 1) | {"demand": demand, "vans": count, "capacity": ceil(1.12 * sum(demand) / count)}


def time_windows(rng: Random, stops: int) -> Data:
    points = [(500.0, 500.0), *_points(rng, stops, 1000)]
    opening = [rng.randint(750, 4000) for _ in range(stops)]
    return {
        "dist": _distances(points, points),
        "demand": [0] + [rng.randint(1, 9) for _ in range(stops)],
        "window": [[0, 6000]] + [[time, time + rng.randint(200, 900)] for time in opening],
        "service": [0] + [90] * stops,
        "vans": stops // 5,
        "capacity": 50,
    }


def flexible_shop(rng: Random, jobs: int) -> Data:
    def step() -> list[list[int]]:
        return [[rng.randint(5, 35), machine] for machine in sorted(rng.sample(range(16), rng.randint(2, 5)))]

    return {"jobs": [[step() for _ in range(rng.randint(4, 6))] for _ in range(jobs)]}


def cutting(rng: Random, widths: int) -> Data:
    orders = [[width, rng.randint(10, 25)] for width in sorted(rng.sample(range(1380, 2200, 10), widths))]
    return {"orders": orders, "rolls": ceil(1.23 * sum(width * pieces for width, pieces in orders) / 5600)}


def bins(rng: Random, items: int) -> Data:
    size = [rng.randint(20, 100) for _ in range(items)]
    return {"size": size, "capacity": 150, "bins": ceil(1.25 * sum(size) / 150)}


def electives(rng: Random, pupils: int) -> Data:
    clubs = [f"Club {number:02}" for number in range(pupils // 10)]

    def picks() -> list[str]:
        """The first clubs are the most liked."""
        return sorted(clubs, key=lambda club: rng.expovariate(1) * (clubs.index(club) + 4))[:4]

    return {
        "picks": {f"Pupil {number:03}": picks() for number in range(pupils)},
        "seats": {club: rng.randint(10, 16) for club in clubs},
    }


def lineup(rng: Random, players: int) -> Data:
    cost = [rng.randint(30, 95) for _ in range(players)]
    return {"cost": cost, "gain": [3 * each + rng.randint(-40, 40) for each in cost]}


def due_dates(rng: Random, jobs: int) -> Data:
    minutes = [rng.randint(1, 100) for _ in range(jobs)]
    due = [round(sum(minutes) * rng.uniform(0.2, 0.7)) for _ in range(jobs)]
    return {"minutes": minutes, "due": due, "weight": [rng.randint(1, 10) for _ in range(jobs)]}


def changeovers(rng: Random, jobs: int) -> Data:
    data = due_dates(rng, jobs)
    setup = [[rng.randint(1, 40) * (a != b) for b in range(jobs)] for a in range(jobs)]
    return {"minutes": data["minutes"], "due": data["due"], "setup": setup}


def depots(rng: Random, customers: int) -> Data:
    count, demand = customers // 4, [rng.randint(5, 35) for _ in range(customers)]
    return {
        "rent": [rng.randint(600, 1400) for _ in range(count)],
        "room": [round(sum(demand) / count * rng.uniform(2, 4)) for _ in range(count)],
        "demand": demand,
        "haul": _distances(_points(rng, customers, 1000), _points(rng, count, 1000)),
    }


def clinics(rng: Random, towns: int) -> Data:
    return {"dist": _distances(_points(rng, towns, 1000), _points(rng, towns // 3, 1000)), "clinics": towns // 15}


def roster(rng: Random, people: int) -> Data:
    need = [[people // 4 + rng.randint(-1, 0), people // 5 + rng.randint(0, 1), people // 7] for _ in range(28)]
    return {"need": need, "dislike": [[[rng.randint(0, 9) for _ in range(4)] for _ in need] for _ in range(people)]}


def project(rng: Random, tasks: int) -> Data:
    return {
        "days": [rng.randint(1, 10) for _ in range(tasks)],
        "after": [[a, b] for b in range(8, tasks) for a in rng.sample(range(max(0, b - 30), b), rng.randint(1, 2))],
        "needs": [[rng.randint(1, 10) * (rng.random() < 0.6) for _ in range(tasks)] for _ in range(4)],
        "supply": [rng.randint(18, 26) for _ in range(4)],
    }


def crews(rng: Random, jobs: int) -> Data:
    count = jobs // 15
    hours = [[rng.randint(5, 25) for _ in range(count)] for _ in range(jobs)]
    return {
        "cost": [[60 - 2 * each + rng.randint(-8, 8) for each in row] for row in hours],
        "hours": hours,
        "budget": [int(0.8 * sum(row[crew] for row in hours) / count) for crew in range(count)],
    }
