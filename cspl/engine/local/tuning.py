"""The constants that steer the general local search. No value here can make an answer wrong.

They were set on the rows of `benchmarks/everyday`, by the cost reached within a fixed amount of work.
"""

STEP = 200_000  # between two looks at the temperature and at the odds of the kinds of move

# Rounds

FIRST_PENALTY = 100  # while the first assignment is built: a violation's price, in steps of the cost's greatest term
FIRST_ROUND = 2_000_000
FIRST_ROUND_PER_VARIABLE = 5_000
ROUND_GROWTH = 2
LONGEST_ROUND = 10**10
LEAST_WEIGHTING = 0.08  # a round of weighting is this part of one of annealing, or the part of the gains that it made
WEIGHTING_FOR_COUNTS = 3.0  # the same for a cost such as the number of bins: only weighting cuts the last roll
BESIDE_EXCURSION = 0.1  # of a round is left to annealing, where an excursion makes every decision
PARTIAL_EXCURSION = 0.15  # of a round goes to one that makes only some

# Kinds of move

# A kind's share of the work is its gains for its work, to this power: in annealing, and in weighting.
GREED = (0.5, 0.9)
HOPE = 0.02  # is added to the gains of each
KIND_MEMORY = 0.99  # of its record is kept at each step

# Annealing

SAMPLING = 3_000_000  # the most work spent on a sample of moves
HOT = 0.4  # times the change in the cost that a third of the sampled moves stay below
COLD = 0.1  # times the change that a twentieth stay below
COOLING = 20  # the cold temperature is at least so many times lower than the hot one
RANGE = 25  # and a round begins at most so many times above it, before `heat`: a weight of 1000 must not set the scale
QUENCH = 0.96  # after this part of a round, no move goes uphill
SAME = 3  # a round that gains less than so many hot temperatures, and loses less than so many cold, has not left
HOTTER, HOTTEST = 2.5, 30
COOLER, COOLEST = 2, 0.2
GUIDE = 1.0  # the weight of the squares of a maximum's parts: about that of their mean
ANNEALING_FOCUS = 30  # percent of the moves start from a broken constraint

# Penalties in annealing. Fixed high ones lose 2% on rosters and assignments; with slow growth, vans stay overloaded.

PENALTY = 5  # at first, in hot temperatures
PERIODS, LEAST_PERIOD = 3000, 2000  # in a round; and the least work in one
GROWTH = 0.03  # of a broken constraint's weight, in a period
DECAY = 0.005  # of all weights, in a period at whose end none is broken
ASTRAY = 0.15  # after this part of a round without a solution, it goes back to the best one

# Annealing by Kempe chains, which go from solution to solution

WALL = 1000  # in the place of `PENALTY`, and for good
CHAIN_HEAT = 3  # times the hot temperature, with no `RANGE`: no detour through broken constraints leads round the cost
BESIDE_CHAINS = 0.03  # times the odds of any other kind of move

# Weighting

PATIENCE = 60  # moves without gain before weights rise, times 1, 2 or 4; at 10, tight packings are missed
WEIGHT_KEPT = 0.9  # of what a weight has gained, at each step
WEIGHTING_TEMPERATURE = 0.01
WEIGHTING_FOCUS = 90

# Tabu search in shops

TENURES = (5, 10)  # at 2, a shop of 30 jobs on 20 machines ends 6% later
THRIFTS = (0, 1)  # 1 gains 2% where all machines are busy, and loses as much where they are not
TABU_PATIENCE = 50_000  # steps without a record, before it goes back to the best schedule
READING_WORK = 2000  # for each operation and precedence, in Python

# In a portfolio

LARGEST_PROBLEM = 3_000_000  # reading it takes about a gigabyte
PRIME_PER_VARIABLE, LONGEST_PRIME = 4_000_000, 1_000_000_000  # the work in which it makes most of its gains
REPORT_WORK = 500  # between two solutions that it tells of, for each node of the problem
