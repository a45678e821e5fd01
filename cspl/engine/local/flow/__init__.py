"""Iterated greedy insertion, for an order along which times are passed on."""
