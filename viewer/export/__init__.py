"""Screenshots and recordings."""
