cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word


@cython.final
cdef class Lists:
    cdef dict memory
    cdef number count, used, room
    cdef number *start
    cdef int *length
    cdef int *capacity
    cdef int *items

    cdef bint reserve(self, number count) except -1
    cdef bint append(self, number key, number item) except -1
    cdef bint append_pair(self, number key, number first, number second) except -1
    cdef void clear(self) noexcept
    @cython.locals(capacity=number)
    cdef bint _move(self, number key) except -1
