cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.chance cimport Chance
from cspl.engine.core.solver cimport Solver
from cspl.engine.core.store cimport Store

cdef number INPUT_ORDER, FEWEST, MOST, SMALLEST, LARGEST, BUSIEST, FEWEST_BUSIEST, REGRET, WEIGHTED
cdef number LEAST, MIDDLE, MEDIAN, RANDOM, SPLIT, NOT_LEAST


@cython.final
cdef class Phases:
    cdef Solver solver
    cdef Store store
    cdef Chance chance
    cdef dict memory
    cdef readonly number count
    cdef number view_count, first_slot, pending, pending_level
    cdef number *view
    cdef number *offset
    cdef number *end
    cdef number *variable_choice
    cdef number *value_choice
    cdef number *mirrored
    cdef number *failures

    cdef void blame(self, number x) noexcept
    @cython.locals(first=number, known=number, best=number, place=number)
    cdef number decision(self) except -2
    cdef double _score(self, number place) except? -1
    cdef number _literal(self, number view, number choice) except -1
    cdef number _ranked(self, number view, number rank) noexcept
