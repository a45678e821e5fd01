"""The constraint network: domains, ground expressions, and the evaluator that gives them meaning."""
