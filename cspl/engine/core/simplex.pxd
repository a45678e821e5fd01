cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.chance cimport Chance

cdef double TOLERANCE, TINY, PERTURBATION


@cython.final
cdef class Simplex:
    cdef dict memory
    cdef list rows
    cdef Chance chance
    cdef number height, width, objective, work, pivots
    cdef number *basic
    cdef number *nonbasic
    cdef number *nonzero
    cdef double *tableau
    cdef double *low
    cdef double *high
    cdef double *value
    cdef double *scale
    cdef double *norm
    cdef double *multiplier

    @cython.locals(outcome=int)
    cdef int solve(self, number until) except -1
    cdef double price(self, number row, double direction) noexcept
    @cython.locals(column=number)
    cdef bint _reset(self) except -1
    cdef void _place_nonbasic(self) noexcept
    cdef inline void _move(self, number column, double value) noexcept
    @cython.locals(distance=double)
    cdef inline double _shortfall(self, number variable) noexcept
    @cython.locals(worst=number, score=double)
    cdef number _most_violated(self) noexcept
    @cython.locals(best=number, least=double)
    cdef number _entering(self, number row, double direction) noexcept
    cdef bint _repair(self, number row) except -1
    @cython.locals(count=number, entry=double, growth=double, fresh=double)
    cdef void _pivot(self, number row, number column) noexcept
    cdef void _read_multipliers(self, number row, double sign) noexcept
