"""What the operators do to values. Nothing here knows the syntax tree or the names of a model."""
