"""Readers of graph and CNF files, and the writer of `.csp` files."""
