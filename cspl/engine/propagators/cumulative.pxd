cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.order cimport Order
from cspl.engine.core.vector cimport Vector
from cspl.engine.propagators.tasks cimport OverTasks

cdef number START, ABSENCE, DEMAND, CAPACITY


cdef class OverProfile(OverTasks):
    cdef Order changes
    cdef number steps
    cdef number *height
    cdef number *step_time
    cdef number *step_load

    @cython.locals(steps=number, load=number)
    cdef void _make_profile(self) noexcept
    @cython.locals(left=number, right=number, middle=number)
    cdef number _step_at(self, number time) noexcept


cdef class TimeTable(OverProfile):
    @cython.locals(peak=number)
    cpdef bint propagate(self) except -1
    cdef inline bint _push(self, number task, number spare) except -1
    @cython.locals(most=number)
    cdef inline bint _fit(self, number task) except -1
    cdef inline number _note(self, number time, number task, number changed) noexcept
    @cython.locals(own=number)
    cpdef bint explain(self, Explanation why, number note) except -1


cdef class Energy(OverProfile):
    cdef Order by_start
    cdef Vector records
    cdef number top_slot, open_count
    cdef number *step_area
    cdef number *task
    cdef number *length
    cdef number *earliest
    cdef number *latest
    cdef number *rate
    cdef number *area
    cdef number *overlap

    cpdef bint propagate(self) except -1
    @cython.locals(count=number, latest=number)
    cdef inline void _read(self) noexcept
    cdef inline number _area_before(self, number time) noexcept
    @cython.locals(eager=number, extra=number, optional=number, weight=number)
    cdef inline bint _sweep(self, number end) except -1
    cdef inline bint _push(self, number rank, number begin, number end, number room) except -1
    @cython.locals(note=number)
    cdef inline number _note(self, number begin, number end, number task, number changed) except -1
    cpdef bint explain(self, Explanation why, number note) except -1
