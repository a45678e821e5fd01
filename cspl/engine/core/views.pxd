# The C forms of the functions in views.py, which says what each does.

from cspl.engine.native cimport number


cdef inline number negated(number view) noexcept:
    return view ^ 1

cdef inline number variable_of(number view) noexcept:
    return view & ~1

cdef inline bint is_negated(number view) noexcept:
    return view & 1

cdef inline number oriented(number view, number value) noexcept:
    return -value if view & 1 else value
