cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator


cdef class ProductBounds(Propagator):
    cdef number left, right, result

    cpdef bint propagate(self) except -1
    cdef inline bint _multiply(self, number x, number result) except -1
    cdef inline bint _divide(self, number x, number divisor, number note) except -1
    cdef inline bint _take_root(self) except -1
    @cython.locals(low=number, high=number, middle=number)
    cdef inline number _root(self, number square) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
