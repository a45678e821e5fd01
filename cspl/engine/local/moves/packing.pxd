cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number MOST_PASSES


cdef class Packing(Neighborhood):
    cdef dict memory
    cdef number count, cursor, left, passes
    cdef number *waiting

    @cython.locals(place=number)
    cdef bint construct(self) except -1
    @cython.final
    @cython.locals(value=number)
    cdef bint _fit(self, number x) except -1
