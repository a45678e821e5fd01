cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.store cimport Store


cdef class Propagator:
    cdef readonly Store store
    cdef dict memory
    cdef readonly object scope
    cdef readonly number cost
    cdef readonly bint redundant
    cdef public bint unfinished

    cpdef bint propagate(self) except -1
    cpdef bint react(self, number tag) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
