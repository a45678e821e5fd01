cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.store cimport Store


@cython.final
cdef class Explanation:
    cdef Store store
    cdef dict memory
    cdef readonly number moment, kind, view, value
    cdef public number count
    cdef number capacity
    cdef int *event
    cdef int *single
    cdef number *bound

    cpdef number low(self, number x) noexcept
    cpdef number high(self, number x) noexcept
    cpdef number root_low(self, number x) noexcept
    cpdef bint contained(self, number x, number value) noexcept
    cpdef bint at_least(self, number x, number value) except -1
    cpdef bint at_most(self, number x, number value) except -1
    cpdef bint equal(self, number x, number value) except -1
    cpdef bint differs(self, number x, number value) except -1
    cpdef bint bounds(self, number x) except -1
    cpdef bint domain(self, number x) except -1
    cdef inline bint _is_hole(self, number x, number value) noexcept
    cdef inline number _event_reaching(self, number x, number value) noexcept
    cdef inline bint _moved(self, number event, number x) noexcept
    cdef inline bint state(self, number event, number bound, bint single) except -1
