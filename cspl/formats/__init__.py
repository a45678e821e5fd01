"""Readers of graph, CNF and data files, and the writers of `.csp` files."""
