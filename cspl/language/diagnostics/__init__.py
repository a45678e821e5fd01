"""What to say when parsing or expansion fails."""
