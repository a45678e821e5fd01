cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.change cimport Change
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number LONGEST_CHAIN, EXCHANGE, DISPLACE


cdef class Kempe(Neighborhood):
    cdef dict memory
    cdef Change change
    cdef number count
    cdef number *variables
    cdef number *first_neighbor
    cdef number *neighbors

    @cython.locals(done=number, place=number, x=number)
    cdef bint propose(self, number kind, double threshold) except -1


cdef class RowExchange(Neighborhood):
    cdef dict memory
    cdef Change change
    cdef number count, width
    cdef number *cells

    @cython.locals(row=number, other=number, column=number)
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    @cython.locals(rank=number, other=number, column=number)
    cdef number _holder(self, number row) noexcept
