"""Terms over the lists `r` and `q` and the number `x`, which mean the same in a model as in Python."""

DATA = """
w = [2, -1, 3, 0, 5]
f = [0.5, 1.25, 0.25, 2, 1.5]
road = [[math.inf, 4, 7, 3, 9], [5, 0, math.inf, 8, 6], [7, 3, 1, 4, 1], [math.inf, 8, 5.5, 0, 7], [9, 6, 2, 6, 0]]
gaps = [[None, 4, 7, 3, 9], [5, None, 2.5, 8, 6], [7, None, 0, 4, 1], [2, 8, 5, None, 7], [9, 6, 2, 6, None]]
zone = [0, 1, 1, 2, 0]
km = [[0, 4, 7, 3, 9], [5, 0, 2, 8, 6], [7, 3, 1, 4, 1], [2, 8, 5, 0, 7], [9, 6, 2, 6, 0]]
"""

OVER_NUMBERS = """
len(r)
2 in r
x in r
x not in r
7 in r
r.index(2)
r.index(x)
r[0]
r[-1]
r[1] - r[-2]
r[x]
r[x - 2]
w[r[0]]
km[r[0]][r[-1]]
3 if r else 4
not r
sum(r)
sum(w[s] for s in r)
sum(f[s] for s in r)
sum(w[s] * x for s in r if s != x)
sum(1 for s in r if w[s] > 0)
sum(s > 1 for s in r)
sum(w[s] for s in [0, *r, 4, 4])
sum(km[a][b] for a, b in pairwise(r))
sum(km[a][b] for a, b in pairwise([0, *r]))
sum(km[a][b] for a, b in pairwise([*r, 4]))
sum(km[a][b] for a, b in pairwise([0, *r, 0]))
sum(km[a][b] for a, b in pairwise([x, *r, x + 1]))
sum(km[a][b] for a, b in pairwise([4, 0, *r, 4, 1]))
sum(km[a][b] for a, b in pairwise([0] + r + [0]))
sum(km[a][b] for a, b in pairwise([0, *r, 4, *q, 0]))
sum(km[a][b] for a, b in pairwise(r + q))
sum(km[a][b] for a, b in pairwise(r + r[:1]))
sum(km[a][b] for a, b in pairwise([0, *reversed(r), 4]))
sum(km[a][b] for a, b in pairwise(reversed([0, *r])))
sum(km[a][b] for a, b in pairwise([4, *[zone[s] for s in r], 3]))
sum(km[a][b] for a, b in pairwise([0, *r[1:], 0]))
sum(b for a, b in pairwise([0, *r, 4]))
sum(km[a][b] for a, b in zip(r, r[1:]))
sum(km[a][b] for a, b in zip(r[1:], r))
sum(km[a][b] for a, b in zip(r[:-1], r[1:]))
sum(km[a][b] for a, b in zip([0] + r, r + [4]))
sum(km[a][b] for a, b in zip(r, q))
sum(km[a][b] for a, b in zip(r, reversed(r)))
sum(a * b + c for a, b, c in zip(r, r[1:], r[2:]))
sum(a * b for a, b in zip(r, w))
sum(a * b for a, b in zip([5, 7], r))
sum(km[r[i]][r[i + 1]] for i in range(len(r) - 1))
sum(km[r[i - 1]][r[i]] for i in range(1, len(r)))
sum(km[r[i - 1]][r[i]] for i in range(len(r)))
sum(km[r[i]][r[(i + 1) % len(r)]] for i in range(len(r)))
sum(km[([0] + r + [0])[i]][([0] + r + [0])[i + 1]] for i in range(len(r) + 1))
sum(r[i + 1] for i in range(len(r)) if i + 1 < len(r))
sum(r[i + 1] for i in range(len(r)))
sum(r[i] > r[j] for i in range(len(r)) for j in range(i + 1, len(r)))
sum(r[i] > r[j] for i in range(len(r)) for j in range(i))
sum(i * r[i] for i in range(0, len(r), 2))
sum(k * r[i] for k, i in enumerate(range(len(r) - 1, -1, -1)))
sum(i for i in range(len(r) + 4))
sum(i * s for i, s in enumerate(r))
sum(i * s for i, s in enumerate(reversed(r), 1))
sum(i * s for i, s in enumerate([4, 3, *r, 2]))
sum(i * km[a][b] for i, (a, b) in enumerate(pairwise([0, *r, 0])))
sum(i * km[a][b] for i, (a, b) in enumerate(pairwise([0, *reversed(r)])))
sum(i * s for i, s in enumerate(r[::-1]))
sum(i * s for i, s in enumerate(r[::2], 1))
sum(i * s for i, s in enumerate(r[-2::-1], 1))
sum(r[1:])
sum(r[:2])
sum(r[1:-1])
sum(r[-2:])
sum(r[x:])
sum(r[:x - 1])
sum(([0] + r + [4])[1:])
len(r[1:])
len([s for s in r if s > 1])
len({zone[s] for s in r})
set(r) <= {1, 2}
sum(accumulate(r))
sum(accumulate(reversed(r)))
sum(accumulate(accumulate(w[s] for s in r)))
sum(accumulate(f[s] for s in r if s != 2))
sum(accumulate([3, *r, 1], initial=x))
sum(accumulate(r[1:]))
sum(accumulate(v for s in r for v in (s, w[s])))
sum(t * s for t, s in zip(accumulate(km[a][b] for a, b in pairwise([0, *r])), r))
sum(t * km[a][b] for t, (a, b) in zip(accumulate((w[s] for s in r), initial=0), pairwise([0, *r, 0])))
sum(a * b for a, b in pairwise(accumulate(r)))
list(accumulate(w[s] for s in r))[-1]
max(accumulate(w[s] for s in r), default=0)
all(0 <= t <= 3 for t in accumulate(w[s] for s in r))
sum(road[a][b] for a, b in pairwise([4, *r, 0])) < 25
max((road[a][b] for a, b in pairwise(r)), default=0) < 9
all(t < 18 for t in accumulate(road[a][b] for a, b in pairwise([0, *r])))
sum((timedelta(hours=w[s]) for s in r), start=timedelta(0)) >= timedelta(hours=2)
any(t > datetime(2027, 1, 2) for t in accumulate((timedelta(hours=9 * s) for s in r), initial=datetime(2027, 1, 1)))
max(date(2027, 1, 9) + timedelta(days=w[s]) for s in r) == date(2027, 1, 12)
sum(w[s] / (zone[s] + 1) for s in r)
sum(km[a][b] / (1 + km[b][a]) for a, b in pairwise(r))
sum(round(math.hypot(w[a] - w[b], f[a] - f[b]), 2) for a, b in pairwise([0, *r]))
sum(math.sqrt(km[a][b] - w[b] - 2) for a, b in pairwise([0, *r])) > 2.5
r < q
q <= r
r > [2]
[0, *r] >= [0, 2, 1]
tuple(r) == (2, 1)
next(s for s in r if s != x)
next((s for s in r if s > 2), 7)
sum(km[a][b] for a, b in pairwise([0, *(s for s in r if s != x)]))
sum(i * s for i, s in enumerate(s for s in r if s != 1 if s != x))
[s for s in r if s > 1][-1]
sum(km[a][b] for a, b in combinations(r, 2))
sum(km[a][b] * a for a, b in permutations(r, 2))
sum(km[a][b] for a, b in product(r, [4, *q]))
sum(round(math.dist(km[a], km[b]), 3) for a, b in pairwise([0, *r]))
sum(gaps[a][b] or 1 for a, b in pairwise([0, *r, 0]))
all(gaps[a][b] != None for a, b in pairwise(r))
min(r)
max(r[1:])
max(w[s] for s in r)
min(f[s] for s in r if s != x)
min((w[s] for s in r if s != x), default=9)
max([0, *r])
max(km[a][b] for a, b in pairwise(r))
max(len(each) for each in [r, q])
max(w[s] for each in [r, q] for s in each)
max(sum(w[s] for s in each) for each in [r, q])
all(a < b for a, b in pairwise(r))
any(km[a][b] > 5 for a, b in pairwise([0, *r]))
any(s == x for s in r if s > 1)
all(t in r for t in q)
sum(km[s][t] for s in r for t in r)
sum(km[s][t] for s in r for t in q if s < t)
sum(max(km[s][t] for t in r) for s in r)
sum(a * b for a in [w[s] for s in r] for b in [w[s] for s in r])
sum(r.index(s) * len(r) for s in r)
sum(w[s] / (s + x) for s in r) > 1.01
sum(map(abs, [w[s] for s in r]))
[zone[s] for s in r].count(1)
[0, *r, 4].index(x + 2)
list(reversed(r)).index(2)
([0] + r + [4])[x]
([0] + r + [4])[-2]
[w[s] for s in r][1]
1 in [zone[s] for s in r]
(1, 2) in pairwise(r)
r == [1, 2]
r != []
r == q
r == list(reversed(r))
r[:1] == [x]
sum([r, q][x % 2])
sum(w[s] for s in [r, q][x % 2])
""".strip().splitlines()

# The items are the keys of `cost`; `one` is an item, and `home` is none.
OVER_ANY_ITEMS = """
one in r
home in r
r.index(one)
r[0] == one
r[-1] != q[0]
q[0] in r
sum(cost[s] for s in r)
sum(s == one for s in r)
sum(cost[a] * i for i, a in enumerate([home, *r]))
sum(far[a][b] for a, b in pairwise([home, *r, home]))
sum(far[a][b] for a, b in pairwise([one, *r]))
sum(pair[a, b] for a, b in pairwise([home, *r]))
r == [one]
""".strip().splitlines()

ITEMS = {
    "symbols": '["home", "north", "south", "west"]',
    "decimals": "[0.25, 0.5, 1.5, 2]",
    "dates": "[date(2027, 3, 9), date(2027, 3, 2), date(2027, 2, 27), date(2027, 3, 1)]",
    "tuples": "[(0, 0), (1, 2), (2, 1), (1, 1)]",
}
ITEM_DATA = """
home = places[0]
one = places[2]
cost = {p: 2 * i + 1 for i, p in enumerate(places)}
far = {p: {o: 3 * i + j * j for j, o in enumerate(places)} for i, p in enumerate(places)}
pair = {(p, o): far[p][o] for p in places for o in places if p != o}
"""

DECLARATIONS = {
    "sequences": "var r, q in sequences(Items)",
    "permutations": "var r in permutations(Items)\nvar q in permutations(Items, 2)",
    "partitions": "var r, q in partitions(Items, optional=Items[:1])",
}


def as_lets(data):
    return "".join(f"let {line}\n" for line in data.strip().splitlines())
