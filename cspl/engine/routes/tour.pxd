cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number


@cython.final
cdef class LinKernighan:
    cdef dict memory
    cdef Chance chance
    cdef double *distances
    cdef number *neighbors
    cdef number *order
    cdef number *position
    cdef number *queue
    cdef number *reversals
    cdef signed char *is_queued
    cdef signed char *in_chain
    cdef number size, depth, reach, neighbor_count, room, queued, reversal_count
    cdef readonly number work
    cdef readonly double length, first_length

    @cython.locals(place=number)
    cdef _load(self, distances)

    @cython.locals(position=number)
    cpdef list nodes(self)

    cpdef run(self, number work)
    cdef inline double _distance(self, number origin, number target) noexcept
    cdef inline number _beside(self, number node, number direction) noexcept
    cdef inline void _enqueue(self, number node) noexcept
    cdef int _kick(self) except -1

    @cython.locals(cut=number)
    cdef void _count_legs(self, number first, number left, number right, double sign) noexcept

    @cython.locals(direction=number)
    cdef int _descend(self) except -1

    @cython.locals(breadth=number, place=number, direction=number, is_better=bint)
    cdef bint _extend(self, number first, number last, double gain, number depth) except -1

    cdef int _turn(self, number first, number last) except -1

    @cython.locals(last=number, _=number)
    cdef int _reverse(self, number first, number length) except -1

    cdef int _undo(self) except -1
