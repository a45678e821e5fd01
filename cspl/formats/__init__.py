"""Readers of graph, CNF and data files, and the writers of `.csp` files."""

# The modules that read a kind of file, in the order in which they are asked. Each has two functions:
#   recognizes(lines: Lines) -> bool          whether the file is meant to be of this kind, even if it is broken
#   read(lines: Lines) -> Graph | Network     its content, or an `Error` that names the line
READERS = (
    "cspl.formats.cnf",
    "cspl.formats.col",
    "cspl.formats.vc",
    "cspl.formats.edge_list",
)
