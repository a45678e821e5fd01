"""The constants that steer the search and can be changed without making any answer wrong.

Work is the unit of the store's clock, which reads the same on every machine. Some folders have a `tuning.py` of their
own, and what a test may want to change is in `parameters.py`.
"""

# Turns

SLICE = 400_000  # work in one turn of a strategy: about a millisecond, compiled
FOREVER = 2**62  # as a limit on conflicts or work
SETUP_WORK = 500  # what posting a problem to a solver costs, for each node of its expressions
FLATTEN_WORK = 1500  # and flattening it, which is done once
LARGE_PROBLEM = 5_000  # nodes; from here on, setting up takes time that a user notices
CALL_WORK, ITEM_WORK = 2000, 250  # what a step in plain Python costs, and each item that it handles
MAX_EVENTS = 16_000_000  # on a trail, at about 50 bytes each

# Flattening

MAX_CELLS = 2**25  # in all bitsets together, at four bytes each
TABULATION_BUDGET = 2_000_000  # combinations of values that are evaluated to make tables, for the whole problem
MAX_REIFIED = 200  # open operands of a global under `not` or `or`; most decompositions are quadratic

# The measurements below are in work to the end of a search by clause learning alone, on MiniZinc Challenge instances.

# Posting

# In all elements together; up to here, those of constants are clauses. Without that, tpp takes 2.1 times the work, `is`
# 1.7 times and depot-placement 1.2 times; mario takes 0.6 times.
MAX_CLAUSAL_ITEMS = 20_000

# Where a stronger propagator stops paying

MAX_PAIRED_TASKS = 150  # of a machine; more get no Boolean for each pair, and are left to the time table
MAX_SWEPT_TASKS = 1000  # edge finding and energy are quadratic
MAX_REACHED_NODES = 1000  # so is the search for the nodes that a circuit can reach

# Clause learning

# Over 400 runs, none of these gained more than the noise of 5%: a decay of 0.98 or one rising from 0.8, a first
# reduction at 8,000, periods of rare restarts, target phases, and vivifying the learned clauses.
ACTIVITY_DECAY = 0.95
FIRST_REDUCTION = 3000  # learned clauses
REDUCTION_STEP = 300
GOOD_GLUE = 3  # a clause over so few levels is kept before all others
MINIMIZATION_DEPTH = 24  # leaving long reasons out of minimization gained nothing

# Restarts by glue take 7% less work over twelve instances than Luby's lengths alone.
RESTART_UNIT = 100  # conflicts, times the Luby sequence
SHORTEST_RUN = 20  # conflicts, of a run by activity
EXTRA_RUN = 1000  # conflicts by which such a run may pass its Luby length
RESTART_MARGIN = 1.1  # recent glue over usual glue

# Conflicts by activity for each one by the model's phases. Phases alone take twice the work of activity alone over 40
# instances, but half on a few. Against a ratio of 3, this one saves a fifth on satisfaction and is level on optima.
PHASE_RATIO = 8
# Work of search for each unit of probing. Without it, two instances of black-hole take over 3 times the work; four of
# other families take 0.7 to 1 times.
PROBING_RATIO = 8
# Conflicts after which the search changes between assigning the most active `x == v` and keeping to saved values, until
# it has a solution. On black-hole, fillomino and amaze with three seeds, it closes 8 runs of 9; saved values alone, 5.
POLARITY_PERIOD = 512

MAX_EXPORTED = 3  # literals of a clause that other solvers are told of

# Limits on memory.
MAX_LEARNED = 100_000
MAX_FLEETING_LITERALS = 500_000  # between two reductions
MAX_ARENA = 30_000_000  # literals of learned clauses
