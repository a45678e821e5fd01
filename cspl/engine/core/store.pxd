cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word

cdef number WIDE


@cython.final
cdef class Store:
    cdef dict memory
    cdef readonly object parameters
    cdef public number work
    cdef number cause

    cdef readonly number view_count, cell_count
    cdef number view_capacity, cell_capacity
    cdef number *low
    cdef number *high
    cdef number *root_low
    cdef number *last_event
    cdef int *bookmark
    cdef int *has_holes
    cdef number *origin
    cdef number *first_cell_value
    cdef number *size
    cdef number *fixed_at
    cdef word *bits
    cdef int *removed_at

    cdef readonly number event_count
    cdef number event_capacity, propagated
    cdef int *event_kind
    cdef int *event_view
    cdef int *event_cause
    cdef int *event_level
    cdef int *event_size
    cdef int *event_previous
    cdef number *event_value
    cdef number *event_old
    cdef number *event_note

    cdef readonly number level
    cdef number level_capacity
    cdef number *level_events
    cdef number *level_writes

    cdef number state_count, state_capacity, write_count, write_capacity
    cdef word *state
    cdef number *write_slot
    cdef word *write_old

    cdef readonly number failed_kind, failed_view, failed_value, failed_cause, failed_note

    cpdef number new_variable(self, number low, number high) except -1
    cpdef allow_holes(self, number x)
    cpdef tuple bounds(self, number x)
    @cython.locals(x=number)
    cpdef tuple lows(self, list listed)
    cpdef bint keeps_holes(self, number x) noexcept
    cpdef number count(self, number x) noexcept
    cpdef bint contains(self, number x, number value) noexcept
    cdef number following(self, number x, number value) noexcept
    cdef word mask(self, number x, number base) noexcept
    cpdef bint set_lower(self, number x, number value, number note) except -1
    cpdef bint set_upper(self, number x, number value, number note) except -1
    cpdef bint remove(self, number x, number value, number note) except -1
    cpdef bint assign(self, number x, number value, number note) except -1
    cdef bint impose(self, number kind, number x, number value, number note) except -1
    cpdef bint fail(self, number note) noexcept
    cdef number new_state(self, number count) except -1
    cdef bint write(self, number slot, word content) except -1
    cpdef bint open_level(self) except -1
    cdef void backtrack(self, number level) noexcept
    cpdef void forget_root(self) noexcept
    cdef bint _settle(self, number x) except -1
    cdef number _count_cells(self, number first, number last) noexcept
    cdef inline bint _raise(self, number kind, number x, number value, number cause, number note) except -1
    cdef inline number _record(self, number kind, number x, number value, number cause, number note) except -1
    cdef bint _refuse(self, number kind, number x, number value, number note) noexcept
    cdef bint _grow_trail(self) except -1
