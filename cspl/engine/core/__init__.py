"""Domains, the trail, clauses, the propagation loop and conflict analysis."""
