cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class OverTasks(Propagator):
    cdef number count, capacity
    cdef number *start
    cdef number *start_offset
    cdef number *end
    cdef number *end_offset
    cdef number *duration
    cdef number *demand
