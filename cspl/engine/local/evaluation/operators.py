"""The kinds of node in a `Graph`. `operators.pxd` repeats them for the C compiler; use them as `operators.NAME`."""

VARIABLE = 0  # set from outside; a constant is one that never is
FOLLOWER = 1  # the greatest value among the writers that point at it (least, if its constant is -1), in its domain

# Functions of a total, `constant + Σ coefficient × operand`, and of the range `least..most`.
SUM = 2  # the total itself
CLAMP = 3  # the nearest value in the range
DISTANCE = 4  # how far it lies from the range
INSIDE = 5  # whether it lies in the range
OUTSIDE = 6

EQUALS = 7  # whether the operand is `least`
LOOKUP = 8  # table[operand - least]
ELEMENT = 9  # the value of the node table[operand - least]
MAXIMUM = 10
MINIMUM = 11
CHOICE = 12  # the second operand if the first is not 0, else the third
PRODUCT = 13
QUOTIENT = 14  # 0 where the divisor is
REMAINDER = 15
GAP = 16  # how far the operand lies from a set, whose table holds the two ends of each interval in rising order
REPEATS = 17  # how many operands repeat the value of another; all lie in `least..most`
STRAYS = 18  # how many positions are off one cycle, each operand being the next position; if `least`, loops are excused
PAIR = 19  # table[(first operand - its low) × most + second operand - its low]
OVERLAPS = 20  # how many pairs of rectangles overlap; the operands are the x, y, width and height of each
CHUNK = 21  # what the evaluator's chunk number `least` makes of the operands
WRITER = 22  # of (index, guard, value): while the guard is not 0, offers the value to the follower table[index - least]
