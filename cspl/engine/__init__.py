"""The fast solver: plain Python that Cython compiles."""
