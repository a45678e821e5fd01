cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.store cimport Store


@cython.final
cdef class Literals:
    cdef Store store
    cdef dict memory
    cdef readonly number count
    cdef number capacity, cell_capacity
    cdef int *kind
    cdef int *view
    cdef number *value
    cdef Lists bounds
    cdef int *differs_at
    cdef list spare

    cpdef number at_least(self, number x, number value) except -1
    cpdef number equal(self, number x, number value) except -1
    cpdef tuple meaning(self, number literal)
    cdef number rank(self, number x, number value) noexcept
    cpdef bint enforce(self, number literal, number note) except -1
    cdef release(self, number first, bytearray in_use)
    cdef number _new_pair(self) except -1
    cdef inline void _define(self, number literal, number kind, number x, number value) noexcept
    cdef bint _insert(self, number literal) except -1
