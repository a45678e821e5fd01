cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector


@cython.final
cdef class Literals:
    cdef Store store
    cdef dict memory
    cdef readonly number count
    cdef number capacity, cell_capacity
    cdef int *kind
    cdef int *view
    cdef number *value
    cdef signed char *marked
    cdef int *since
    cdef signed char *lasting
    cdef Lists bounds
    cdef int *differs_at
    cdef Vector trail, sole, spare

    cpdef number at_least(self, number x, number value) except -1
    cpdef number fleeting(self, number x, number value) except -1
    cpdef number equal(self, number x, number value) except -1
    cpdef tuple meaning(self, number literal)
    cpdef bint holds(self, number literal) noexcept
    cdef number rank(self, number x, number value) noexcept
    cpdef bint enforce(self, number literal, number note) except -1
    cdef bint mark(self, number literal, number event) except -1
    @cython.locals(literal=number, kept=number, end=number)
    cdef void unmark(self) noexcept
    @cython.locals(kept=number)
    cdef release(self, bytearray in_use)
    cdef number _new_pair(self) except -1
    cdef bint _define(self, number literal, number kind, number x, number value) except -1
    cdef number _deciding_event(self, number kind, number x, number value) noexcept
    cdef bint _define_bound(self, number literal, number x, number value) except -1
