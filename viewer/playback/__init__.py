"""Runs a search in a thread, and keeps its frames and its tree. Nothing here draws."""
