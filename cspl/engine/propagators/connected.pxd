cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.propagators.over_terms cimport OverTerms


cdef class Connectivity(OverTerms):
    cdef tuple edges
    cdef number *first
    cdef number *neighbor
    cdef number *order
    cdef number *lowest
    cdef number *arc
    cdef number *below
    cdef number *stack
    cdef number *queue
    cdef number *side

    @cython.locals(root=number, node=number)
    cpdef bint propagate(self) except -1
    cdef inline bint _is_present(self, number node) noexcept
    cdef inline bint _is_absent(self, number node) noexcept
    cdef inline number _note(self, number root, number target, number bridge) noexcept
    @cython.locals(depth=number, reached=number, node=number, other=number)
    cdef inline bint _join(self, number root) except -1
    cdef inline void _enter(self, number node, number depth, number order) noexcept
    @cython.locals(root=number, target=number, bridge=number, node=number, arc=number, done=number, size=number)
    cpdef bint explain(self, Explanation why, number note) except -1
