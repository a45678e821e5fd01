cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word


@cython.final
cdef class Order:
    cdef dict memory
    cdef number count
    cdef number *key
    cdef number *item

    cdef number sort(self) noexcept
