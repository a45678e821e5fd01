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

    @cython.locals(open_guard=number)
    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
