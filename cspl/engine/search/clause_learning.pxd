cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.analysis cimport Analysis
from cspl.engine.core.clauses cimport Clauses
from cspl.engine.core.guide cimport Guide
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.solver cimport Solver
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector
from cspl.engine.search.branching cimport Branching
from cspl.engine.search.phases cimport Phases
from cspl.engine.search.restarts cimport Restarts


@cython.final
cdef class ClauseLearning:
    cdef Solver solver
    cdef Store store
    cdef Guide guide
    cdef Literals literals
    cdef Clauses clauses
    cdef Analysis analysis
    cdef readonly Branching branching
    cdef readonly Phases phases
    cdef Vector assumptions
    cdef readonly list hints, core
    cdef public list exported
    cdef public bint follows_phases, alternates
    cdef public number clause_limit
    cdef readonly number conflicts, nodes
    cdef number assumed_slot, hint_slot, base_slot
    cdef number arena_limit, literal_limit, phase_conflicts
    cdef Restarts restarts
    cdef bint is_probing
    cdef number probed, probe_count, probing_ends
    cdef double decay

    cpdef int run(self, number until, number max_conflicts) except -1
    cdef bint _learn(self) except -1
    cdef bint _bump(self) except -1
    cdef bint _backjump(self, number level) except -1
    cdef bint _start_over(self) except -1
    cdef bint _probe(self) except -1
    @cython.locals(literal=number)
    cdef bint _decide(self, number assumption) except -1
    @cython.locals(first=number, place=number)
    cdef number _next_assumption(self) except -2
    @cython.locals(first=number, place=number, x=number, least=number, most=number)
    cdef number _next_hint(self) except -2
    cdef bint _is_crowded(self) noexcept
    cdef bint _reduce(self) except -1
