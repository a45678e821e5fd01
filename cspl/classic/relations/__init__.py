"""REVISE* for one constraint: over its chunk in general, and by a shortcut for a few common shapes."""
