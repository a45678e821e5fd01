cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms


cdef class Circuit(OverTerms):
    cdef int *entered
    cdef int *walked

    cpdef bint propagate(self) except -1
    cdef inline number _successor(self, number node) noexcept
    cdef inline bint _walk(self, number start) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
