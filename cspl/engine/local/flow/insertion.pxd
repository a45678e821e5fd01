cimport cython

from cspl.engine cimport native
from cspl.engine.native cimport number

cdef number NEVER, ZERO, COST, MIDDLE, LAST


@cython.final
cdef class FlowOrder:
    cdef dict memory
    cdef readonly number size, place
    cdef public number work
    cdef number count, width, tails, spare, known_heads, known_tails, arc_count
    cdef readonly bint is_sum
    cdef bint has_links
    cdef number *items
    cdef number *times
    cdef number *starts
    cdef number *source
    cdef number *target
    cdef number *amounts
    cdef number *least
    cdef number *links
    cdef number *charges

    @cython.locals(later=number)
    cpdef void insert(self, number item, number place) noexcept
    @cython.locals(place=number, later=number)
    cpdef void remove(self, number item) noexcept
    cdef inline void _forget(self, number place) noexcept
    @cython.locals(best=number, best_spread=number, place=number, head=number, other=number, passed=number)
    @cython.locals(previous=number, cost=number, tail=number, stage=number, spread=number, through=number)
    cpdef number best_insertion(self, number item) noexcept
    @cython.locals(place=number, length=number)
    cdef void _update(self) noexcept
    @cython.locals(row=number, spare=number, arc=number, link=number, entry=number)
    cdef inline number _row(self, number step, number previous, number item) noexcept
    @cython.locals(stage=number, arc=number, charge=number)
    cdef void _forward(self, number step, number previous, number item, number before, number head) noexcept
    @cython.locals(stage=number, arc=number, tail=number, longest=number)
    cdef void _backward(self, number step, number previous, number item, number after) noexcept
