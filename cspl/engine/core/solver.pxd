cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport dispatch, views
from cspl.engine.native cimport number, word
from cspl.engine.core.clauses cimport Clauses
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector

cdef number CLAUSES, CREEPING, MUTED_SPAN, LONG_TRAIL
cdef double ALLOWANCE, REWARD


@cython.final
cdef class Solver:
    cdef readonly Store store
    cdef readonly Literals literals
    cdef readonly Clauses clauses
    cdef readonly Explanation why
    cdef readonly list propagators
    cdef readonly number runs, conflicts
    cdef public bint refuted, is_thrifty
    cdef public object on_creeping, checker
    cdef dict memory
    cdef Lists subscribers
    cdef number capacity, redundant_count, redundant_work, helper, streak, creeps
    cdef Vector muted, scratch
    cdef int *cost
    cdef int *waiting
    cdef int *behind
    cdef double *balance
    cdef number *front
    cdef number *back

    @cython.locals(kind=number, x=number)
    cpdef add(self, Propagator propagator)
    @cython.locals(literal=number)
    cpdef add_clause(self, list clause)
    @cython.locals(outcome=int)
    cpdef int propagate(self, number until) except -1
    cpdef void backtrack(self, number level) noexcept
    cpdef bint explain(self, number event, number bound) except -1
    cpdef bint explain_failure(self) except -1
    cdef number degree(self, number x) noexcept
    @cython.locals(propagator=Propagator)
    cdef bint _ask(self, number cause, number note) except -1
    cdef inline bint _announce(self, number event) except -1
    cdef bint _is_muted(self, number x) except -1
    cdef bint _wake_all(self, number x) except -1
    @cython.locals(propagator=Propagator)
    cdef inline bint _wake(self, number key) except -1
    cdef inline void _enqueue(self, number index) noexcept
    cdef inline number _dequeue(self) noexcept
    @cython.locals(propagator=Propagator)
    cdef bint _run(self, number index) except -1
    cdef void _count_failure(self) noexcept
    cdef bint _stop_creeping(self) except -1
