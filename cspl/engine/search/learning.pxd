cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.activity cimport Activity
from cspl.engine.core.analysis cimport Analysis
from cspl.engine.core.clauses cimport Clauses
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.solver cimport Solver
from cspl.engine.core.store cimport Store
from cspl.engine.core.guide cimport Guide

cdef double DECAY
cdef number MAX_FRESH_LITERALS, RESTART_UNIT, FIRST_REDUCTION, REDUCTION_STEP, MAX_LEARNED, MAX_ARENA


@cython.final
cdef class Learning:
    cdef Solver solver
    cdef Store store
    cdef Guide guide
    cdef Literals literals
    cdef Clauses clauses
    cdef Analysis analysis
    cdef Activity activity
    cdef dict memory
    cdef readonly list wishes
    cdef number variable_count, variable_slot, wish_slot, capacity, popped_count, popped_slot
    cdef number first_free_literal, arena_limit, literal_limit, restarts, next_restart
    cdef number *variable
    cdef int *popped
    cdef public bint saves_phases
    cdef public number clause_limit
    cdef readonly number conflicts, nodes

    cpdef int run(self, number until, number max_conflicts) except -1
    cdef bint _learn(self) except -1
    cdef bint _is_crowded(self) except -1
    cdef bint _bump(self) except -1
    @cython.locals(kept=number)
    cdef bint _backjump(self, number level) except -1
    @cython.locals(literal=number)
    cdef bint _branch(self) except -1
    @cython.locals(first=number, place=number, x=number, least=number, most=number)
    cdef number _next_wish(self) except -2
    cdef number _most_active(self) except -2
    cdef inline bint _set_aside(self, number pair, bint decided_now) except -1
    @cython.locals(first=number, place=number)
    cdef number _next_variable(self) except -2
    cdef number _towards(self, number x, number least, number most) except -1
    cdef bint _reduce(self) except -1
    cdef number _luby(self, number position) noexcept
