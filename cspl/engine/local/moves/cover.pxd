cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Excursion
from cspl.engine.native cimport number


cdef class RowWeighting(Excursion):
    cdef dict memory
    cdef Graph graph
    cdef Chance chance
    cdef list nodes
    cdef number count, row_count, uncovered_count, chosen_count, cost, rest, steps
    cdef number *price
    cdef number *columns
    cdef number *first_column
    cdef number *rows
    cdef number *first_row
    cdef number *weight
    cdef number *score
    cdef number *cover_count
    cdef number *coverers
    cdef number *uncovered
    cdef number *uncovered_place
    cdef number *chosen
    cdef number *chosen_place
    cdef number *flipped_at
    cdef int *in_best

    @cython.final
    @cython.locals(place=number, column=number, row=number)
    cdef bint _list_rows(self) except -1
    @cython.locals(limit=number, place=number)
    cpdef bint run(self, number work) except -1
    @cython.final
    @cython.locals(column=number)
    cdef void _keep_if_best(self) noexcept
    @cython.final
    @cython.locals(place=number, own=double, ratio=double, is_better=bint)
    cdef number _most_wanted(self, number row) noexcept
    @cython.final
    @cython.locals(place=number, own=double, ratio=double)
    cdef number _least_missed(self, number spared) noexcept
    @cython.final
    @cython.locals(place=number, change=number, others=number)
    cdef void _flip(self, number column) noexcept
    @cython.final
    cdef inline void _mark(self, number row, number change) noexcept
    @cython.final
    cdef inline void _reweigh(self, number row) noexcept
    @cython.final
    @cython.locals(place=number)
    cdef inline void _add_to_scores(self, number row, number amount) noexcept
