cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.local.moves.schedule cimport TaskList
from cspl.engine.native cimport number

cdef number DRAWS, RECORD_WORK
cdef double HEAVIEST, LIGHTEST, TRADE


@cython.final
cdef class Stepper:
    cdef dict memory
    cdef Graph graph
    cdef Chance chance
    cdef list neighborhoods
    cdef TaskList schedule
    cdef readonly number kind_count, root_count, best_cost
    cdef readonly bint found
    cdef public double temperature, growth, decay
    cdef public number patience, period
    cdef number failures, period_end, constructing, change
    cdef double shrunk, credit
    cdef number *owner
    cdef number *kind
    cdef number *attempts
    cdef number *spent
    cdef number *draws
    cdef int *roots
    cdef double *gains
    cdef double *slack
    cdef double *first_weight

    @cython.locals(neighborhood=Neighborhood)
    cpdef bint construct(self, number work) except -1
    cpdef bint run(self, number work) except -1
    @cython.locals(neighborhood=Neighborhood, follows=bint)
    cdef bint _attempt(self, number drawn, double threshold, bint keep) except -1
    cdef bint _note_solution(self) noexcept
    cdef void _break_out(self) noexcept
    cdef void _oscillate(self) noexcept
    cpdef void smooth_weights(self, double kept) noexcept
    @cython.locals(draw=number, end=number)
    cpdef bint set_odds(self, odds) except -1
    @cython.locals(neighborhood=Neighborhood)
    cpdef bint move_to(self, nodes, values) except -1
