cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number MOVE, REPACK, MOST_COMBINATIONS, MOST_LIFTED, NEVER


cdef class Placement(Neighborhood):
    cdef dict memory
    cdef number count, cursor, box_count, width, height
    cdef number *x
    cdef number *y
    cdef number *is_movable
    cdef number *options
    cdef number *first_option
    cdef number *sides
    cdef number *first_side
    cdef number *boxes
    cdef number *chosen
    cdef int *lifted
    cdef int *rectangle_of

    @cython.locals(rectangle=number)
    cdef bint construct(self) except -1
    @cython.locals(first=number, share=number, lifted=number, rectangle=number, skipped=number)
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    @cython.locals(side=number)
    cdef number _floor(self, number rectangle) noexcept
    @cython.final
    @cython.locals(place=number)
    cdef bint _lift(self, number rectangle) except -1
    @cython.final
    @cython.locals(place=number, fits=bint, _=number)
    cdef bint _put_down(self, number rectangle, bint anywhere) except -1
    @cython.final
    @cython.locals(place=number)
    cdef bint _next_combination(self, number first, number last) noexcept
    @cython.final
    @cython.locals(tried_left=number, tried_bottom=number, best_left=number, best_bottom=number, box=number)
    @cython.locals(bottom=number, is_new=bint, is_last=bint)
    cdef bint _find_corner(self, number rectangle, number mark) except -1
    @cython.final
    @cython.locals(other=number, side=number, box=number)
    cdef void _list_obstacles(self, number rectangle) noexcept
    @cython.final
    @cython.locals(left=number, tried=number, box=number, is_level=bint)
    cdef number _leftmost(self, number x, number bottom) noexcept
