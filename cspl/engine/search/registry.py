"""All the ways to search. Each says for itself when it suits and when it joins."""

from cspl.engine.search import walking
from cspl.engine.search.diving import Diving
from cspl.engine.search.improving import Improving
from cspl.engine.search.learning import Learning
from cspl.engine.search.linear import Linear
from cspl.engine.search.strategy import Strategy

STRATEGIES: tuple[type[Strategy], ...] = (Diving, Learning, Linear, Improving, *walking.STRATEGIES)
