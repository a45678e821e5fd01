"""The random models of `structured.py`.

A family adds to a model and gives a term to minimize, or None. Its size is 0 (a part), 1 (small) or 2 (hard).
"""
