cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.guide cimport Guide
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.simplex cimport Simplex
from cspl.engine.core.store cimport Store

cdef number ROOT_WORK, RUN_WORK
cdef double FRACTION


cdef class LinearProgram(Propagator):
    cdef Guide guide
    cdef Simplex simplex
    cdef number cost_floor, step_kind, step_view, step_value
    cdef number *kind
    cdef number *view
    cdef number *value
    cdef number *least
    cdef number *most
    cdef number *entry_column
    cdef number *entry_factor
    cdef number *first_entry
    cdef number *low
    cdef number *high
    cdef number *factor
    cdef double *reach

    cpdef bint propagate(self) except -1
    @cython.locals(low=number, high=number)
    cdef void _read_bounds(self) noexcept
    @cython.locals(reach=double, limit=number, weight=number)
    cdef number _add_rows(self) except? -1
    @cython.locals(factor=number, rising=bint)
    cdef bint _filter(self, number slack) except -1
    cdef void _describe(self, number column, bint rising, number bound) noexcept
    @cython.locals(best=double, rising=bint)
    cdef bint _advise(self) except -1
    @cython.locals(whole=number)
    cdef number _rounded_down(self, number column, double shift) noexcept
