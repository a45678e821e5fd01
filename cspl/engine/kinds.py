"""The engine's small enumerations. `kinds.pxd` repeats them for the C compiler; use them as `kinds.NAME`."""

# What an event or a literal says about a view x and a value v.
AT_LEAST = 0  # x >= v
EQUAL = 1  # x == v
DIFFERS = 2  # x != v
TRIMMED = 3  # events only: x >= v, because v - 1 was removed from a variable that keeps no holes

# Causes of an event other than a propagator, which is named by its number.
DECIDED = -1
HOLES = -2  # a bound skipped values that were gone already
BOUNDS_MET = -3  # the variable is fixed because its bounds met
ASSIGNED = -4  # a bound moved because the variable was fixed

# Cost classes. Cheaper propagators reach their fixpoint before a dearer one runs.
CHEAP = 0
MODERATE = 1
DEAR = 2

# How propagation, or a slice of search, ended.
FAILED = 0  # for a search: nothing is left to explore
CONSISTENT = 1  # for a search: it stands on a solution
PAUSED = 2

QUEUED = -1  # the tag of a subscription that queues its propagator
NONE = -1  # no event, view or literal
