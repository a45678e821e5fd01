"""cspl as a MiniZinc solver: the `fzn-cspl` command, its configuration, and the library of globals."""
