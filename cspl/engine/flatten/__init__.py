"""Takes a problem apart into a flat model. `pipeline.py` has the passes, and `rules.py` the rule for each operator."""
