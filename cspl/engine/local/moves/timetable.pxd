cimport cython

from cspl.engine cimport native
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.native cimport number

cdef number DAWN, MOST_OVERRUN


@cython.final
cdef class Timetable:
    cdef dict memory
    cdef Graph graph
    cdef number count, resource_count, overrun
    cdef bint is_mirror
    cdef number *node
    cdef number *first_use
    cdef number *uses
    cdef number *first_arc
    cdef number *arcs
    cdef number *first_pair
    cdef number *pairs
    cdef number *capacity
    cdef number *first_step
    cdef number *last_step
    cdef number *times
    cdef number *loads
    cdef number *enders
    cdef number *start
    cdef number *blocker

    cdef void clear(self) noexcept
    @cython.locals(time=number, tried=number, blocker=number, arc=number, use=number, pair=number)
    cdef number earliest(self, number task, number release) noexcept
    @cython.locals(longest=number, use=number, pair=number)
    cdef number length(self, number task) noexcept
    @cython.locals(use=number, step=number)
    cdef void place(self, number task, number time) noexcept
    cdef inline number _offset(self, number use) noexcept
    cdef inline number _fit(self, number task, number use, number time) noexcept
    @cython.locals(later=number)
    cdef inline number _split(self, number resource, number time) noexcept
