"""Finds what a model means to a local search: which variables it moves, and which follow from those."""
