"""Searches that follow the shape of the constraint graph, and reports on that shape."""
