"""How large an input may be. Each limit lies well above real use, and well below what would exhaust a laptop."""

MAX_VARIABLES = 3_000_000
MAX_CONSTRAINTS = 3_000_000

# The work of expansion: about one step for each name, number and operator, were every loop and call written out.
MAX_STEPS = 25_000_000

# The nodes of one ground expression, and of all together. A shared part counts each time, as every solver meets it so.
MAX_EXPRESSION_SIZE = 5_000_000
MAX_TOTAL_SIZE = 30_000_000

# Levels of operators, calls and blocks. Walking or pickling an expression takes up to five of Python's 1,000 frames
# for each level.
MAX_DEPTH = 150
MAX_BRACKETS = 1_000

# The names, numbers and signs of one statement with its blocks, whose syntax tree is held whole.
MAX_TOKENS = 4_000_000

MAX_ERRORS = 20  # reported in one run
