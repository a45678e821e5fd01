"""Runs a search on a network, checks what it finds and makes the result."""
