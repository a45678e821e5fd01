"""The relaxation's limits. None of them can make an answer wrong. Work is in the units of the store's clock."""

# Building

MAX_SIZE = 60_000  # terms of long sums and items of lookups, in a model that gets a program
MAX_ENTRIES = 200_000  # of all rows together
WORK_PER_ENTRY = 1500  # what it costs to write one
MAX_INTERVALS = 4  # of a domain whose gaps get a column each
MAX_ITEMS = 8  # of an element whose items each get rows
MAX_TANGENTS = 16  # of a square
MAX_HORIZONS = 3  # terms of a cost that is taken for a makespan
MAX_WINDOWS = 12  # heads, and tails, from which the load of a resource is counted
MAX_GAP_TERMS = 20  # of a row that is read as a precedence
MAX_PATH_STEPS = 100_000
MAX_VALUES = 400  # of a variable whose every value gets a column
MAX_PROBES = 2000  # literals
PROBING_WORK = 30_000_000
MAX_IMPLIED = 40_000  # bounds that probing may turn into rows

# Solving

RUN_WORK = 2_000_000  # in one run of the propagator; the next run goes on from there
ROOT_WORK = 600_000_000  # the search waits so long for the first optimum

# Cutting, at the root

MAX_CUTS = 2000
CUTS_PER_ROUND = 50
MAX_ROUNDS = 40
MAX_STALLS = 3  # rounds in a row that hardly raise the bound
CUTTING_WORK = 150_000_000
MAX_TABLEAU_ROWS = 40  # that are rounded in one round
