"""Places for the vertices of a graph that has no coordinates, in a page and in the viewer."""
