from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.vector cimport Vector


cdef class Holding(Propagator):
    cdef readonly number clock
    cdef public number move, cost_limit
    cdef number variable_count, cost_view, applied_slot
    cdef number *value
    cdef Vector held, arcs

    cpdef number current(self, number view) noexcept
    cpdef bint propagate(self) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
