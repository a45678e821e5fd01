cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.store cimport Store

cdef number FAR


@cython.final
cdef class Guide:
    cdef Store store
    cdef dict memory
    cdef Lists rankings
    cdef number *saved
    cdef int *slope
    cdef number count

    cpdef void save_all(self) noexcept
    cpdef number value(self, number x) noexcept
