cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.order cimport Order
from cspl.engine.propagators.over_tasks cimport OverTasks


cdef class Overload(OverTasks):
    cdef Order by_end

    cpdef bint propagate(self) except -1
    cdef inline number _energy(self, number task, number begin) noexcept
    cdef inline number _overfilled_at(self, number begin) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
