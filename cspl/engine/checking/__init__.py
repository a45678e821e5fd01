"""Checking mode, in which the engine is held to the evaluator and to solutions that are known."""
