# The C form of the function in dispatch.py.

from cpython.list cimport PyList_GET_ITEM

from cspl.engine.core.propagator cimport Propagator
from cspl.engine.native cimport number


cdef inline Propagator propagator(list propagators, number index):
    return <Propagator> PyList_GET_ITEM(propagators, index)
