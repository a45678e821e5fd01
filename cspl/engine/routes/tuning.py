"""The numbers that steer the search for routes."""

# Insertion.
NEAR = 16  # a stop is tried on the routes of this many neighbors
LONG_ROUTE = 40  # on a longer one, only beside them
BLINK = 100  # one position in so many is overlooked
LEVELING = (0, 0.5, 1)  # how far the vehicles' rates are evened out, one for each step
OFFERS = 24  # positions that go through the rules, at most
LATE_WINS = 0.1  # the share of the insertions in which one of the last positions tried should be the best

# Ruin.
REMOVED = 10  # stops, on average
REMOVED_WITH_RULES = 4  # where each insertion takes longer
STRING = 10  # the most from one route
RESHAPING = 10  # in percent of the steps: two routes trade tails or vehicles first
EMPTYING = 1  # in percent of the steps: a whole route is ruined

# Annealing. Temperatures are parts of what a step typically loses.
HOT = 0.7
COLD = 0.03
FIRST_ROUND = 4  # steps for each stop
GROWTH = 4  # of the rounds
RESTARTS = (3, 12)  # the fewest and the most fresh starts after a round, with a mixed fleet
SCATTER = 0.006  # of the cost; they go on while their results differ by more
ADJUSTING = 64  # steps between changes of the penalties
BROKEN_SHARE = 0.3  # of the steps, at which the search should be past each limit
GUIDANCE = 0.2  # the guide's part of the score, where the cost says nothing about legs

# A tour.
DEPTH = 6  # of a chain
KICK = 50  # the longest stretch that a kick moves
TOUR_NEIGHBORS = 10

# Work.
PACE = 2  # units of the engine's clock in one of those counted here
PRIME = 100_000  # for the square of the stops: within this work, it mostly finds what it will
TOUR_PRIME = 3000
