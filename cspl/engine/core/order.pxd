cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word

cdef number PATIENCE


@cython.final
cdef class Order:
    cdef dict memory
    cdef number count
    cdef number *key
    cdef number *item

    @cython.locals(work=number, gap=number)
    cdef number sort(self) noexcept
    @cython.locals(work=number)
    cdef inline number _insert(self, number gap, number most_work) noexcept
