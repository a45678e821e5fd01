"""Backtracking over binary constraints with each domain as the bits of an integer. It walks the textbook's tree."""
