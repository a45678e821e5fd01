"""Says a network with list variables in plain variables, for a search that has nothing better. See `lowered`."""
