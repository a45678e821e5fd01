cimport cython

from cspl.engine cimport native
from cspl.engine.native cimport number


@cython.final
cdef class Vector:
    cdef dict memory
    cdef public number count
    cdef number capacity
    cdef number *items

    cpdef bint push(self, number item) except -1
    cpdef number pop(self) noexcept
    cpdef bint extend_to(self, number count, number filler) except -1
    cpdef list to_list(self)
    cdef bint _grow(self, number count) except -1
