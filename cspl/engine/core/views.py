"""How views and literals are numbered. `views.pxd` has the C forms; call them as `views.name(...)`.

A variable is an even number, and the next odd number is the view of its negation. Likewise a literal and its negation
are an even number and the next.
"""


def negated(view: int) -> int:
    """The view of -x for that of x, and the reverse. It negates a literal too."""
    return view ^ 1


def variable_of(view: int) -> int:
    return view & ~1


def is_negated(view: int) -> bool:
    return view & 1 == 1


def oriented(view: int, value: int) -> int:
    """The variable's value where the view has this one, and the reverse."""
    return -value if view & 1 else value
