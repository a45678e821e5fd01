"""Shortcuts for REVISE* on constraints with too many combinations of values to run through their chunks."""
