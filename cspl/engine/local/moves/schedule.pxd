cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.local.moves.timetable cimport Timetable
from cspl.engine.native cimport number

cdef number OVERTAKE, SHIFT, SWAP, REASSIGN, REBUILD, WAIT, FIRST_KINDS, MOST_TRIALS


cdef class TaskList(Neighborhood):
    cdef dict memory
    cdef Timetable timetable, mirror
    cdef number count, overrun
    cdef bint may_wait, constructed, justifies
    cdef number *order
    cdef number *release
    cdef number *blocker
    cdef number *place
    cdef number *new_order
    cdef number *new_release
    cdef number *stayed
    cdef number *keys
    cdef number *options
    cdef number *first_option
    cdef int *marked
    cdef int *undecided
    cdef int *task_of
    cdef int *is_input

    cdef bint construct(self) except -1
    cdef bint take_over(self) except -1
    @cython.final
    @cython.locals(place=number)
    cdef bint follow(self) except -1
    @cython.locals(place=number)
    cdef bint accept(self) except -1
    @cython.locals(task=number, reach=number, other=number)
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    @cython.locals(place=number, horizon=number)
    cdef void _justify(self) noexcept
    @cython.final
    @cython.locals(place=number)
    cdef void _sort(self, number *source, number *order, number *keys) noexcept
    @cython.final
    @cython.locals(task=number, length=number)
    cdef number _critical(self) noexcept
    @cython.final
    cdef void _copy(self) noexcept
    @cython.final
    @cython.locals(place=number)
    cdef number _new_place(self, number task) noexcept
    @cython.final
    @cython.locals(arc=number)
    cdef bint _precedes(self, number source, number task) noexcept
    @cython.final
    @cython.locals(step=number, distance=number, task=number, arc=number, kept=number, moved=number)
    cdef void _move(self, number source, number target) noexcept
    @cython.final
    @cython.locals(step=number)
    cdef void _wait(self, number task) noexcept
    @cython.final
    cdef bint _reassign(self, number task, number partner) except -1
    @cython.final
    cdef bint _choose_options(self) except -1
    @cython.final
    @cython.locals(lowest=number)
    cdef bint _choose(self, number task, number option) except -1
    @cython.final
    cdef bint _decode(self) except -1
