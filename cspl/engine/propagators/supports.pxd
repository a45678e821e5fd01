cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class Supports(Propagator):
    cdef number source, base, count, span
    cdef number *target
    cdef number *target_base
    cdef word *supports

    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
