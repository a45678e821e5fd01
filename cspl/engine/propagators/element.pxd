cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms

cdef number INDEX, RESULT, ITEM


cdef class Element(OverTerms):
    cdef number index, first, result

    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
    cdef inline bint _explain_mismatch(self, Explanation why, number place) except -1
