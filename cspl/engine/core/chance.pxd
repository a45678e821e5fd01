cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word


@cython.final
cdef class Chance:
    cdef word state

    @cython.locals(drawn=number)
    cpdef number below(self, number count) noexcept
