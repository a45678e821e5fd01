# The constants of kinds.py, which explains them.

cdef enum:
    AT_LEAST = 0
    EQUAL = 1
    DIFFERS = 2
    TRIMMED = 3
    DECIDED = -1
    HOLES = -2
    BOUNDS_MET = -3
    ASSIGNED = -4
    CHEAP = 0
    MODERATE = 1
    DEAR = 2
    FAILED = 0
    CONSISTENT = 1
    PAUSED = 2
    QUEUED = -1
    NONE = -1
