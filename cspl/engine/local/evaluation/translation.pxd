cimport cython

from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.nodes cimport Node, Nodes, bounds
from cspl.network.expression cimport Operation, Variable, are_total


@cython.final
cdef class Translation:
    cdef readonly Nodes nodes
    cdef readonly dict values
    cdef object budget
    cdef dict _undefined, _violations, _matrices

    cpdef value(self, expression)
    cdef _translated(self, Operation operation)
    cpdef violation(self, condition, truth)
    cdef _any_undefined(self, tuple terms)


cdef bint _is_label(term) except -1
