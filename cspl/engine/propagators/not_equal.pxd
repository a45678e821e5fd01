cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class NotEqual(Propagator):
    cdef number count, constant, guard, on
    cdef number *variable
    cdef number *factor

    @cython.locals(unfixed=number)
    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
