"""The window, its keys and its pointer."""
