"""All solutions of a problem, or their number. Solutions that differ only in hidden variables are one."""
