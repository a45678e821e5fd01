cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.store cimport Store

cdef number GLUE, LAST_USED, HEADER, GOOD_GLUE


cdef class Clauses(Propagator):
    cdef Literals literals
    cdef Lists watches
    cdef readonly number used, learned_count
    cdef number capacity, clock
    cdef int *arena

    cdef inline bint is_true(self, number literal) noexcept
    cpdef number add(self, list clause, number glue) except -1
    cdef bint notice(self, number event) except -1
    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
    cpdef list clause_at(self, number place)
    @cython.locals(least=number)
    cdef reduce(self, number keep, number first_free_literal)
    cdef number _rank(self, number place) noexcept
    cdef bint _move_down(self, number place, bytearray in_use) except -1
    cdef bint _watch(self, number place) except -1
    cdef inline bint _notice_cell(self, number cell, number equal) except -1
    cdef inline bint _visit(self, number true_literal) except -1
    cdef inline bint _watch_another(self, number place) except -1
