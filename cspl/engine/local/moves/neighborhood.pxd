cimport cython

from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.native cimport number

cdef number GUESSES, LONGEST_DESCENT


cdef class Neighborhood:
    cdef Graph graph
    cdef Chance chance
    cdef readonly number kinds
    cdef public number focus
    cdef number shift

    cdef bint construct(self) except -1
    cdef bint propose(self, number kind, double threshold) except -1
    cdef bint accept(self) except -1
    cdef bint take_over(self) except -1
    @cython.final
    cdef number suspect(self) noexcept
    @cython.final
    cdef number culprit(self, number node, number shift) noexcept
    @cython.final
    cdef inline bint _can_shift(self, number node, number shift) noexcept
    @cython.final
    @cython.locals(upward=bint, shift=number)
    cdef number shift_of_total(self, number node) noexcept
    @cython.final
    @cython.locals(place=number, size=number)
    cdef number term(self, number node, number shift) noexcept
    @cython.final
    @cython.locals(chosen=number, ties=number)
    cdef number _writer(self, number follower) noexcept
    @cython.final
    cdef number _operand(self, number node, number kind) noexcept
    @cython.final
    cdef void _look_up(self, number node, number operand) noexcept
    @cython.final
    @cython.locals(binds=bint, repeats=bint, serves=bint, place=number)
    cdef number _one_of(self, number node, number first, number count) noexcept


cdef class Excursion:
    cdef public number best
    cdef public bint is_whole

    cpdef bint run(self, number work) except -1
