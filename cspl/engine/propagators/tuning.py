"""Where a stronger propagator stops paying. None of these can make an answer wrong."""

MAX_PAIRED_TASKS = 150  # of a machine; more get no Boolean for each pair, and are left to the time table
MAX_SWEPT_TASKS = 1000  # edge finding and energy are quadratic
MAX_REACHED_NODES = 1000  # so is the search for the nodes that a circuit can reach
