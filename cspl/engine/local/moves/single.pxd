cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.change cimport Change
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number MOST_TRIALS, CHEAP_VALUES, FEW_VALUES


cdef class SingleMoves(Neighborhood):
    cdef dict memory
    cdef Change change
    cdef number count, moves, constructed
    cdef number *variables
    cdef number *moved_in
    cdef int *run_start
    cdef int *run_end
    cdef int *permuted

    cdef bint construct(self) except -1
    @cython.final
    cdef inline bint _allows(self, number x, number value) noexcept
    @cython.final
    cdef bint _set(self, number x, number value) except -1
    @cython.final
    cdef number _wish(self, number x) noexcept
    @cython.final
    cdef bint _grant(self, number x) except -1
    @cython.final
    @cython.locals(step=number, value=number)
    cdef number _other_value(self, number x) noexcept
    @cython.final
    cdef inline double _price(self, number x, number value) noexcept
    @cython.final
    @cython.locals(start=number, value=number, trial=number, lowest=double, rest=double, priced=bint)
    cdef bint _jump(self, number x, number wish) except -1
