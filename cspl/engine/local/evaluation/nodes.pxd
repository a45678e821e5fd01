# Bounds and coefficients stay Python's integers: a term may prove too large only once they are worked out.

cimport cython

from cspl.engine.local.evaluation cimport operators


@cython.final
cdef class Node:
    cdef readonly int kind
    cdef readonly tuple operands, coefficients, table, items
    cdef readonly object low, high, least, most
    cdef public object constant
    cdef readonly Py_ssize_t serial


@cython.locals(node=Node)
cpdef tuple bounds(term)
cpdef of_total(int kind, total, least, most)


@cython.final
cdef class Nodes:
    cdef readonly Py_ssize_t count
    cdef readonly list chunks
    cdef dict _shared, _negations, _tests, _tabulated, _shapes, _tables, _rows
    cdef object _allowance

    @cython.locals(node=Node, merged=dict)
    cpdef linear(self, terms, constant=*, int kind=*, least=*, most=*)
    cpdef negation(self, term)
    @cython.locals(tests=dict)
    cpdef equals(self, term, value)
    cdef _test(self, term, value)
    @cython.locals(node=Node, place=Py_ssize_t)
    cdef tuple _merged(self, terms, constant)
    cdef _share(self, Node node)
    cdef Node _new(self, Node node)
