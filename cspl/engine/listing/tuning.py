"""How the listers share the work. No value here can make an answer wrong."""

from cspl.engine.tuning import SLICE

DRY = 5 * SLICE  # so much work without a solution, and a tenth of all before, makes a lister count as stuck
SIDE_SHARE = 0.03  # of the other listers, while the leading one keeps finding solutions
LISTING_IN_SIGHT = 20  # until LONG_WAIT, no lister joins a tree whose end lies within so many times its work
HOPELESS = 50  # a paying component counter gets a full share beside a tree that needs so many times all work so far
COUNTER_SHARE = 4.0  # the most that the component counter gets
HIT_RATE = 0.15  # it pays if so many of the components that it meets are in its cache
MAX_CACHED = 20_000_000  # conditions and nodes in the keys of the component cache
LONG_WAIT = 200 * SLICE
