"""The places where tasks can run."""
