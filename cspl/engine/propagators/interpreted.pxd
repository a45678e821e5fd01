cimport cython

from cspl.engine cimport kinds
from cspl.engine.core.propagator cimport Propagator


cdef class Interpreted(Propagator):
    cdef object condition, meaning, chunk, size
    cdef dict views

    cpdef bint propagate(self) except -1
    @cython.locals(length=object, low=object, high=object, last=object)
    cpdef object shave(self, dict box, variable, sign)
