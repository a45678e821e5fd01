"""The pictures that follow from a network and one of its solutions."""
