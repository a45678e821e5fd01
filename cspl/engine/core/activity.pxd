cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word


@cython.final
cdef class Activity:
    cdef dict memory
    cdef number capacity, count
    cdef double increment
    cdef double *score
    cdef int *heap
    cdef int *place

    cdef bint insert(self, number item) except -1
    cdef bint bump(self, number item) except -1
    cdef void decay(self, double factor) noexcept
    @cython.locals(place=number, child=number)
    cdef number pop(self) noexcept
    cdef inline void _rise(self, number item, number place) noexcept
    cdef inline void _put(self, number item, number place) noexcept
