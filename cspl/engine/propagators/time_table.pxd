cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.order cimport Order
from cspl.engine.propagators.over_tasks cimport OverTasks


cdef class TimeTable(OverTasks):
    cdef Order changes
    cdef number *height
    cdef number *step_time
    cdef number *step_load

    cpdef bint propagate(self) except -1
    cdef inline number _make_profile(self) noexcept
    cdef inline bint _push(self, number task, number steps, number spare) except -1
    @cython.locals(left=number, right=number, middle=number)
    cdef inline number _step_at(self, number time, number steps) noexcept
    cdef inline number _note(self, number time, number task) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
