cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms


cdef class MaximumBounds(OverTerms):
    cdef number result

    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
