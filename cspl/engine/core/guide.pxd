cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.lists cimport Lists
from cspl.engine.core.store cimport Store


@cython.final
cdef class Guide:
    cdef Store store
    cdef dict memory
    cdef Lists rankings
    cdef number *saved
    cdef int *downward
    cdef number advised_kind, advised, advised_value

    cpdef void save_all(self) noexcept
    cdef number value(self, number x) noexcept
