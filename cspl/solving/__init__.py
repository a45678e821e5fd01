"""From a network and a request to a checked answer."""
