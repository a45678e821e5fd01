"""All that departs from the textbook so that large problems get solved, as subclasses of the plain algorithms."""
