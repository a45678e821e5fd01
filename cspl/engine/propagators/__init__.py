"""The propagators, one to a file."""
