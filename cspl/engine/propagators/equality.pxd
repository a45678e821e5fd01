cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator

cdef number LACKED, TAKEN, MISSED, APART, MET


cdef class EqualityFilter(Propagator):
    cdef number x, y, offset, guard, on

    cpdef bint propagate(self) except -1
    @cython.final
    cdef inline bint _filter(self, number x, number y, number offset, number side) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
