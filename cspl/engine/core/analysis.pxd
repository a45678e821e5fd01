cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.solver cimport Solver
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector

cdef int UNSEEN, SINGLE, WHOLE, IMPLIED, NOT_IMPLIED


@cython.final
cdef class Analysis:
    cdef Solver solver
    cdef Store store
    cdef Explanation why
    cdef dict memory
    cdef number capacity, marked_count, earlier_count, stamp, jump_level, glue
    cdef int *mark
    cdef number *needed
    cdef int *involved
    cdef int *earlier
    cdef number *level_seen
    cdef number max_depth, max_resolved
    cdef Vector strongest, clause

    @cython.locals(event=number)
    cdef bint learn(self) except -1
    cdef list decisions_behind(self, number literal)
    cdef number literal_of(self, number event) except -1
    cdef number known_literal_of(self, number event) except -2
    cdef bint _prepare(self) except -1
    cdef bint _negate_only_decision(self) except -1
    cdef inline void _set_mark(self, number event, int mark) noexcept
    cdef number _absorb(self, number level) noexcept
    cdef inline bint _covers(self, number fact) noexcept
    cdef bint _minimize(self) except -1
    cdef bint _follows(self, number event, number bound, number depth) except -1
    cdef void _drop_weaker_bounds(self, number asserted) noexcept
    cdef inline bint _is_bound(self, number event) noexcept
    cdef inline void _note_bound(self, number event) noexcept
    cdef number _stamp_levels(self) noexcept
    cdef bint _clause(self, number asserted) except -1
