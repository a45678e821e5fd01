# The constants of operators.py, which explains them.

cdef enum:
    VARIABLE = 0
    FOLLOWER = 1
    SUM = 2
    CLAMP = 3
    DISTANCE = 4
    INSIDE = 5
    OUTSIDE = 6
    EQUALS = 7
    LOOKUP = 8
    ELEMENT = 9
    MAXIMUM = 10
    MINIMUM = 11
    CHOICE = 12
    PRODUCT = 13
    QUOTIENT = 14
    REMAINDER = 15
    GAP = 16
    REPEATS = 17
    STRAYS = 18
    PAIR = 19
    OVERLAPS = 20
    CHUNK = 21
    WRITER = 22
