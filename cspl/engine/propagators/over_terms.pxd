cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class OverTerms(Propagator):
    cdef number count
    cdef number *view
    cdef number *offset
