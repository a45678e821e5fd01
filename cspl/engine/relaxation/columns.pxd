cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core cimport views
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.vector cimport Vector
from cspl.engine.relaxation.rows cimport Rows, Sum


cdef class OverColumns(Propagator):
    cdef readonly list columns, premises
    cdef readonly Rows rows
    cdef Sum sum
    cdef Vector records
    cdef number width, given, top_slot, step_kind, step_view, step_value
    cdef number *kind
    cdef number *variable
    cdef number *value
    cdef number *low
    cdef number *high
    cdef int *is_needed

    @cython.locals(low=number, high=number)
    cdef void _read(self, number column) noexcept
    cdef inline number _size_of(self, number value) noexcept
    cdef inline number _best_bound(self, number column) noexcept
    @cython.locals(start=number, factor=number, rising=bint)
    cdef bint _filter(self, number cost_column) except -1
    cdef void _describe(self, number column, bint rising, number bound) noexcept
    @cython.locals(start=number)
    cdef number _keep_sum(self, number slack) except -1
    cdef bint _keep_term(self, number column) except -1
    cdef number _note(self, number start, number column) except -1
    cdef inline number _moved(self, number column, number factor, number bound) noexcept
    @cython.locals(steps=number, shift=number, spare=number, factor=number, given=number, loss=number, slight=number)
    cpdef bint explain(self, Explanation why, number note) except -1
    cdef bint _state(self, Explanation why) except -1
