cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core cimport views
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
    cdef number *guard
    cdef number *on

    cdef bint is_present(self, number task) noexcept
    cdef bint is_absent(self, number task) noexcept
    cdef bint make_absent(self, number task, number note) except -1
    cdef bint was_present(self, Explanation why, number task) noexcept
    cdef bint state_present(self, Explanation why, number task) except -1
    cdef bint state_length(self, Explanation why, number task, number length) except -1
