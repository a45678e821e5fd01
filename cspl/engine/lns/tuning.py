"""The constants that steer large-neighborhood search. No value here can make an answer wrong."""

FIRST_SIZE = 10.0  # decisions set free
GROWTH, LEAST_GROWTH = 0.6, 0.05  # of that size after an easy move, at first and in the end; it shrinks alike
MOVE_CONFLICTS = 20  # and as many again for each STALLED_MOVES without a gain
STALLED_MOVES = 50
DRIFT = 0.3  # of the moves take another solution of the same cost
MEMORY = 0.9  # of a neighborhood's credit is kept at each gain by any
FAIR_PART = 0.5  # of the work is shared evenly among neighborhoods
MAX_CHOICE = 16  # values of a variable that is held like a choice though nothing compares it for equality
