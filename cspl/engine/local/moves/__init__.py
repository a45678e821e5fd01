"""The neighborhoods: moves for any variables, and moves for each kind of fact."""
