"""The constants that steer the search and can be changed without making any answer wrong.

Work is the unit of the store's clock, which reads the same on every machine. The local search, the propagators and the
relaxation keep their constants in a `tuning.py` of their own folder.
"""

# Turns

SLICE = 400_000  # work in one turn of a strategy: about a millisecond, compiled
SETUP_WORK = 500  # what making a strategy costs, for each node of the problem's expressions
MAX_EVENTS = 16_000_000  # on a trail, at about 50 bytes each

# Flattening

MAX_HOLES_SPAN = 4096  # of a variable that gets a bitset; a wider one keeps its bounds, and clauses for its gaps
MAX_CELLS = 2**25  # in all bitsets together, at four bytes each
TABULATION_BUDGET = 2_000_000  # combinations of values that are evaluated to make tables, for the whole problem
MAX_REIFIED = 200  # open operands of a global under `not` or `or`; most decompositions are quadratic

# Posting

LONG_SUM = 32  # terms; a longer sum is kept current as its terms rise, and not added up anew
MAX_CLAUSAL_ITEMS = 20_000

# Clause learning

ACTIVITY_DECAY = 0.95
RESTART_UNIT = 100  # conflicts, times the Luby sequence
FIRST_REDUCTION = 3000  # learned clauses
REDUCTION_STEP = 300
GOOD_GLUE = 3  # a clause over so few levels is kept before all others
MAX_LEARNED = 100_000
MAX_FLEETING_LITERALS = 500_000  # between two reductions
MAX_ARENA = 30_000_000  # literals of learned clauses
MAX_EXPORTED = 3  # literals of a clause that other solvers are told of
MINIMIZATION_DEPTH = 24
SHORTEST_RUN = 20
EXTRA_RUN = 1000
RESTART_MARGIN = 1.1
PHASE_RATIO = 3
PROBING_RATIO = 8
ALTERNATES = True
