cimport cython

from cspl.engine cimport kinds
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number
from cspl.engine.relaxation.rows cimport Rows
from cspl.engine.relaxation.simplex cimport Simplex


@cython.final
cdef class DualProgram:
    cdef Rows rows
    cdef readonly Simplex simplex

    cpdef int advance(self, number until) except -1
    cpdef list duals(self)
