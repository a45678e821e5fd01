cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number


@cython.final
cdef class Restarts:
    cdef Chance chance
    cdef number runs, conflicts, length, min_length, max_length
    cdef double recent_glue, usual_glue, margin

    cdef bint begin(self, bint is_fixed) except -1
    cdef void note_conflict(self, number glue) noexcept
    cdef bint is_due(self) noexcept
    cdef number _luby(self, number position) noexcept
