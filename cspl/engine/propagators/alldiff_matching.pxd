cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms


cdef class AlldiffMatching(OverTerms):
    cdef number base, unmatched
    cdef word matched, visited
    cdef word *domain
    cdef number *partner
    cdef number *owner
    cdef number *unfixed

    cpdef bint propagate(self) except -1
    cdef inline bint _match(self, number place, number value) noexcept
    @cython.locals(free=word, untried=word)
    cdef bint _augment(self, number place) noexcept
    cdef inline word _reached_from(self, number value) noexcept
    cdef inline word _leading_to(self, word goals, word among) noexcept
    @cython.locals(lost=word)
    cdef inline bint _exclude(self, number place, word hall) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
    cdef inline bint _confined(self, Explanation why, number x, number base, word hall) noexcept
