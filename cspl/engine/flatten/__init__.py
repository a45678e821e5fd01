"""Turns ground expressions into variables, clauses and propagators."""
