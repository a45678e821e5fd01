cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class Linear(Propagator):
    cdef number count, limit, guard_count
    cdef number *view
    cdef number *factor
    cdef number *reach
    cdef bint is_long, is_current
    cdef number *base
    cdef number base_slack, risen

    @cython.locals(before=number, total=number)
    cpdef bint react(self, number tag) except -1
    @cython.locals(open_guard=number)
    cpdef bint propagate(self) except -1
    @cython.final
    @cython.locals(kept=number)
    cdef void _drop_fixed_terms(self) noexcept
    @cython.final
    @cython.locals(risen=number, slack=number)
    cdef inline number _slack(self) noexcept
    @cython.locals(then=number, spare=number)
    cpdef bint explain(self, Explanation why, number note) except -1
