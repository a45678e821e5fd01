cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector

cdef number GLUE, LAST_USED, RESUME, HEADER, BINARY


cdef class Clauses(Propagator):
    cdef Literals literals
    cdef Lists watches
    cdef Vector cursor
    cdef readonly number used, learned_count
    cdef number capacity, clock
    cdef int *arena

    cpdef number add(self, Vector clause, number glue) except? -1
    @cython.final
    cdef bint notice(self, number event) except -1
    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
    @cython.final
    cdef bint state(self, Explanation why, number literal) except -1
    cpdef list clause_at(self, number note)
    @cython.locals(least=number, place=number, is_long=number)
    cdef reduce(self, number keep, number good_glue)
    @cython.final
    cdef number _rank(self, number place, number good_glue) noexcept
    @cython.final
    cdef inline void _head(self, number place, number length, number glue, number last_used) noexcept
    @cython.locals(kept=number)
    @cython.final
    cdef bint _move_down(self, number place, bytearray in_use) except -1
    @cython.final
    cdef bint _watch(self, number place) except -1
    @cython.final
    @cython.locals(rank=number, consistent=bint)
    cdef inline bint _notice_bounds(self, number x, number old, number value, number event) except -1
    @cython.final
    cdef inline bint _notice_cell(self, number cell, number equal, number event) except -1
    @cython.locals(other=number, place=number, consistent=bint)
    @cython.final
    cdef bint _visit(self, number true_literal, number event) except -1
    @cython.final
    cdef inline number _open_literal(self, number place) noexcept
