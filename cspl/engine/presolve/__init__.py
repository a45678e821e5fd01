"""Simplifies a problem before any search."""
