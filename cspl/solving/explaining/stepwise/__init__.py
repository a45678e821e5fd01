"""Solving a puzzle as a person would, one simple deduction at a time (Bogaerts, Gamba and Guns, 2021)."""
