"""All the ways to search. Each says for itself when it suits and when it joins."""

from cspl.engine.lns.search import LargeNeighborhoods
from cspl.engine.search import walking
from cspl.engine.search.core_guided import CoreGuided
from cspl.engine.search.diving import Diving
from cspl.engine.search.learning import Learning
from cspl.engine.search.linear import Linear
from cspl.engine.search.strategy import Strategy

STRATEGIES: tuple[type[Strategy], ...] = (Diving, Learning, Linear, LargeNeighborhoods, CoreGuided, *walking.STRATEGIES)
