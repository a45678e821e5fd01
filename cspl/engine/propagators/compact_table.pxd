cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


@cython.final
cdef class RowBitsets:
    cdef readonly list rows
    cdef dict memory
    cdef readonly number width, entry_count
    cdef number *value
    cdef number *first_entry
    cdef word *having


cdef class CompactTable(Propagator):
    cdef RowBitsets rows
    cdef number count, dead, seen_size
    cdef number *variable
    cdef word *scratch
    cdef number *residue

    cpdef bint propagate(self) except -1
    @cython.locals(seen=number)
    cdef inline bint _has_shrunk(self, number place) noexcept
    @cython.locals(any_left=bint)
    cdef inline bint _update(self, number place) except -1
    cdef inline bint _supported(self, number entry) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
    @cython.locals(struck=bint)
    cdef inline bint _strike(self, number entry) noexcept
