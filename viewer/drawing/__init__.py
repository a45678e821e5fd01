"""Turns a frame into a picture."""
