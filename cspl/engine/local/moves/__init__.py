"""The neighborhoods: moves for any variables, for a circuit, and for tasks on machines."""
