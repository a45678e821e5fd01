"""The kinds of node in a `Program`. `operators.pxd` repeats them for the C compiler."""

CONSTANT = 0  # the node's datum
VARIABLE = 1  # the value in the subject, a slot
SUM = 2  # the datum, plus each operand times its factor
PICK = 3  # the constant at the subject's value minus the datum
ELEMENT = 4  # the operand at the subject's value minus the datum
RANK = 5  # how many of the constants, which rise, are at most the subject's value
BRANCH = 6  # `if`
NOT_NEGATIVE = 7  # of the subject
ZERO = 8
NOT_ZERO = 9
IMPLIES = 10
AND = 11
OR = 12
PRODUCT = 13
MINIMUM = 14
MAXIMUM = 15
QUOTIENT = 16
POWER = 17
LENGTH = 18  # of the route of the subject, a vehicle
INDEX = 19  # of the operand, a stop, in that route
AT = 20  # the item at the operand, a position
LOOP = 21  # over that route. The datum is 1 if its value depends on no other route
TOTAL = 22  # of that route's legs. The operands say where the constants of a `Legs` start: its vectors, its matrices

# A loop's operands. After these come a slot and a term for each running total.
COMBINE = 0  # SUM, AND, OR, MINIMUM or MAXIMUM
BODY = 1
START = 2  # or -1, as for all that a loop may lack
END = 3
ITEM = 4  # this and the next two are slots
PREVIOUS = 5
POSITION = 6
BACKWARD = 7
TOTALS = 8

# When a variable may be moved to meet a condition.
NEVER = 0  # it spells the routes
WITH_ROUTE = 1
WITH_PLAN = 2
AT_LAST = 3  # when the plan is finished; then all the others may move too

# The sections of a scope.
CONDITIONS = 0
COSTS = 1
CLOSING = 2
VARIABLES = 3
CHOICES = 4
SECTIONS = 5
PASSES = 6  # over the conditions of a scope, at most
