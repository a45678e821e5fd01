"""Draws values from domains of any width."""

from random import Random

from cspl.network.domain import Domain


def random_value(domain: Domain, rng: Random) -> int:
    """Any value of a domain that is not empty, each as likely as another."""
    place = rng.randrange(domain.size)
    for low, high in domain.intervals:
        if place <= high - low:
            break
        place -= high - low + 1
    return low + place
