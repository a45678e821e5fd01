cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class Differences(Propagator):
    cdef number view_count
    cdef number *first_arc
    cdef int *source
    cdef int *target
    cdef number *offset

    cdef inline void _add_arc(self, number source, number target, number offset) noexcept
    cpdef bint propagate(self) except -1
    cpdef bint react(self, number tag) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
