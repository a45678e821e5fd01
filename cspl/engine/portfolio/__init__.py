"""What the engine is asked to do, each job done a slice at a time."""
