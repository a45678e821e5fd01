"""A constraint language for Python people."""
