"""From the syntax tree to the network: names, loops, values and functions."""
