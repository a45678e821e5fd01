"""Puts a flat model into a solver of its own: variables and literals as they are, and primitives as propagators."""
