"""The fast solver."""

from cspl.engine.core import store

COMPILED = not store.__file__.endswith(".py")
