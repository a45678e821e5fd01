cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms

cdef number INDEX, RESULT, ITEM


cdef class ElementFilter(OverTerms):
    cdef number index, first, result, base, supports
    cdef bint by_values

    cpdef bint react(self, number tag) except -1
    @cython.final
    cdef inline bint _mismatches(self, number place) noexcept
    @cython.locals(unsupported=word, supports=word, taken=word, low=number, high=number, least=number, most=number)
    cpdef bint propagate(self) except -1
    @cython.final
    cdef inline word _values(self, number x, number offset) noexcept
    @cython.final
    cdef inline bint _remove(self, number x, word values, number base, number note) except -1
    @cython.final
    cdef bint _narrow_chosen(self, number place) except -1
    @cython.locals(first=number, end=number, side=number, sign=number)
    cpdef bint explain(self, Explanation why, number note) except -1
    @cython.final
    @cython.locals(side=number)
    cdef bint _explain_mismatch(self, Explanation why, number place) except -1
    @cython.final
    cdef inline bint _is_constant(self, number x) noexcept
