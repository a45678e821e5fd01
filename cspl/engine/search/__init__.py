"""The ways to search, and how the work is shared among them."""
