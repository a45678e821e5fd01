"""A*, A*-GAC and backtracking, each as its pseudo-code has it."""
