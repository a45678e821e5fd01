cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms
from cspl.engine.core.order cimport Order


cdef class AlldiffBounds(OverTerms):
    cdef Order by_low, by_high
    cdef number *bucket
    cdef number *start
    cdef number *free
    cdef number *onward
    cdef number *hall_start
    cdef number *hall_end

    cpdef bint propagate(self) except -1
    cdef inline number _make_buckets(self) noexcept
    cdef inline number _not_full(self, number bucket) noexcept
    cdef inline number _run_start(self, number bucket) noexcept
    @cython.locals(pushed=number)
    cpdef bint explain(self, Explanation why, number note) except -1
