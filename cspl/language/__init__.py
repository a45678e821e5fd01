"""From the text of a `.csp` file to its network."""
