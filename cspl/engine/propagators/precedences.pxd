cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class PrecedenceArcs(Propagator):
    cdef number count, view_count
    cdef number *source
    cdef number *gap
    cdef number *target
    cdef number *guard
    cdef number *on
    cdef number *first_arc

    @cython.locals(x=number)
    cpdef bint propagate(self) except -1
    cdef inline bint _is_on(self, number arc) noexcept
    cpdef bint react(self, number tag) except -1
    @cython.final
    cdef inline bint _follow(self, number first, number end) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
