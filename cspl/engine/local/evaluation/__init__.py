"""Evaluates a model again after each move, at a cost in proportion to what has changed."""
