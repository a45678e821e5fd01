# Compiled, as is `terms`, because both see every literal and term of a model.

cimport cython

from cspl.network.expression cimport Operation, Sum, Variable


@cython.final
cdef class Reader:
    cdef readonly dict domains, definitions
    cdef readonly object budget
    cdef dict _forms

    cpdef bint is_free(self, term) except -1
    cpdef form(self, literal)
    @cython.locals(terms=dict)
    cdef _add(self, expression, factor, form, int depth)


cdef _add_disjuncts(condition, truth, definitions, int depth, list literals)
cdef list _conjuncts(tuple literal)
