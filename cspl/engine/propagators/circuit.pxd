cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms


cdef class OverSuccessors(OverTerms):
    cdef bint partial

    cdef bint _is_required(self, number node) noexcept
    cdef bint _state_required(self, Explanation why, number node) except -1


cdef class NoSubtours(OverSuccessors):
    cdef int *entered
    cdef number *mark

    cpdef bint propagate(self) except -1
    cdef inline number _successor(self, number node) noexcept
    cdef inline bint _walk(self, number start) except -1
    cpdef bint explain(self, Explanation why, number note) except -1


cdef class Reachability(OverSuccessors):
    cdef number *nodes
    cdef number root

    cpdef bint propagate(self) except -1
    cdef inline bint _confine(self, number backwards) except -1
    @cython.locals(reached=number, tail=number, head=number)
    cdef inline number _search(self, Explanation why, number root, number backwards) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
