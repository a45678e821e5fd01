"""The relaxation's limits. None of them can make an answer wrong. Work is in the units of the store's clock."""

# Building

MAX_SIZE = 60_000  # terms of long sums and items of lookups, in a model that gets a program
FREE_EFFORT = 30_000  # entries of rows; probing may write so many, and as much again as all other rows took
ROW_EFFORT = 6  # what a row costs beyond its entries
WORK_PER_ENTRY = 600
FIXED_WORK = 2_000_000  # of building any program, and loading the modules that do
MAX_INTERVALS = 4  # of a domain whose gaps get a column each
MAX_ITEMS = 8  # of an element whose items each get rows
MAX_TANGENTS = 16  # of a square
MAX_HORIZONS = 3  # terms of a cost that is taken for a makespan
MAX_WINDOWS = 12  # heads, and tails, from which the load of a resource is counted
MAX_GAP_TERMS = 20  # of a row that is read as a precedence
MAX_LOADED_NODES = 64  # of a circuit whose every arc is tried, to find its loads
ARC_WORK = 10_000  # for trying one of them
MAX_CHOICES = 4000  # in the cost, if each is to be tried for an arc of a route
FIRST_TRIES = 9  # the square root of so many times the choices are tried in vain, before the rest are spared
MAX_RESULTS = 200_000  # of the terms of all minima and maxima in the cost, for each value of their variables
MAX_PATH_STEPS = 100_000
MAX_VALUES = 400  # of a variable whose every value gets a column
MAX_PROBES = 2000  # literals
PROBING_WORK = 30_000_000
MAX_MARKS = 6  # literals of a variable, if they are to be probed
MAX_IMPLIED = 30_000  # events that probing may turn into rows

# Solving

RUN_WORK = 2_000_000  # in one run of the propagator; the next run goes on from there
# Below the root, a run ends when so many pivots have closed less than this part of the gap to the cutoff. Over 16
# instances that takes 0.6 times the work of solving each node; with 10 pivots and a tenth of the gap, 0.8 times.
PATIENCE = 3
PACE = 0.015
MAX_EQUATIONS = 1000  # are active from the start; more wait until they are broken, as inequalities do
ROOT_WORK = 600_000_000  # the search waits so long for the first optimum

# Cutting, at the root

MAX_CUTS = 2000
CUTS_PER_ROUND = 50
MAX_ROUNDS = 40
MAX_STALLS = 5  # rounds in a row that hardly raise the bound; 3 and 8 each take a tenth more work over 17 instances
FIRST_STALLS = 2  # if no round has raised it
CUTTING_WORK = 150_000_000
MAX_CLIQUE_SEEDS = 200  # in one round
MAX_CLIQUE = 100  # literals, beyond which none is added whose value is 0
MAX_TABLEAU_ROWS = 40  # that are rounded in one round

# The `linear` strategy

HASTE = 60  # it waits so many times less for its building where the cost bears on many of the variables
GUIDED_HASTE = 4  # if the model says how to search it: clause learning then mostly ends before a program pays
PRICED_PART = 0.1  # of the variables: that is many
MANY_TERMS = 50  # of a cost for which the strategy may join early; clause learning soon deals with fewer
TRIAL_WORK = 10_000_000  # for the root, times the haste: the programs that decided a Challenge instance all took less
NEAR = 0.7  # of the gap: cutting the root is promising while the bound closes so much
EPISODE = 100  # conflicts, at first, with one aim
PLAIN_RATIO = 3  # conflicts without an aim, for each with one
