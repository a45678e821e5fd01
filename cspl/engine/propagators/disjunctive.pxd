cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.order cimport Order
from cspl.engine.propagators.tasks cimport OverTasks

cdef number OVERLOAD, EDGE, DETECTED, NEVER


cdef class EdgeFinding(OverTasks):
    cdef Order by_start, by_start_then
    cdef number open_count
    cdef number *task
    cdef number *length
    cdef number *earliest
    cdef number *latest_end
    cdef number *latest_start
    cdef number *member

    cpdef bint propagate(self) except -1
    @cython.locals(count=number)
    cdef void _read(self) noexcept
    cdef bint _follow_detected(self, number own) except -1
    @cython.locals(load=number)
    cdef bint _find_edges(self, number deadline) except -1
    cdef bint _delay(self, number rank, number start, number note) except -1
    cdef inline number _note(self, number time, number task, number rule) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
    cdef bint _state_overload(self, Explanation why, number own, number deadline, bint ends_in_time) except -1
    @cython.locals(count=number, is_member=bint)
    cdef number _state_set(self, Explanation why, number own, number time, bint by_start, number end, number last, number load) except? -1
