"""Local search: start from a full assignment, and change it until nothing is broken. It proves nothing."""
