cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.layout cimport Layout
from cspl.engine.native cimport number

cdef number NODE_WORK, CHUNK_WORK


@cython.final
cdef class Graph:
    cdef dict memory
    cdef Layout layout
    cdef Chance chance
    cdef public number work
    cdef readonly number count, broken_count, violated, cost, guide, trail_count
    cdef number queued_count, lowest, waiting_count, patience, trail_room, moved_count
    cdef readonly double penalty
    cdef double committed_penalty
    cdef public double cost_weight, guide_weight, penalty_weight
    cdef number *kind
    cdef number *low
    cdef number *high
    cdef number *least
    cdef number *most
    cdef number *constant
    cdef number *first_operand
    cdef number *operand
    cdef number *coefficient
    cdef number *first_parent
    cdef number *parent
    cdef number *parent_coefficient
    cdef number *tables
    cdef number *table
    cdef number *table_end
    cdef number *tests
    cdef number *cells
    cdef number *level
    cdef number *state
    cdef number *pending
    cdef number *trail
    cdef number *best
    cdef double *weight
    cdef int *queued
    cdef int *behind
    cdef int *bucket
    cdef int *waiting
    cdef int *broken
    cdef int *broken_place
    cdef int *present
    cdef int *moved
    cdef int *has_moved

    cdef void _share(self, Layout layout) noexcept
    @cython.locals(node=number)
    cdef bint _start(self, Layout layout) except -1
    cpdef number value(self, number node) noexcept
    cpdef double energy(self) noexcept
    cpdef bint assign(self, number node, number value) except -1
    cpdef bint propagate(self) except -1
    cpdef void undo(self, number mark) noexcept
    cpdef bint commit(self) except -1
    cdef void add_up_penalty(self) noexcept
    cdef void keep_as_best(self) noexcept
    @cython.locals(place=number)
    cdef bint has_worsened(self, number mark) noexcept
    cdef inline bint allows(self, number variable, number value) noexcept
    cdef number any_value(self, number variable) noexcept
    @cython.locals(first=number, last=number, middle=number)
    cdef number nearest(self, number node, number value, bint upward) noexcept
    cdef inline number test_of(self, number node, number value) noexcept
    cdef void _list_if_broken(self, number node) noexcept
    cdef inline bint _write(self, number address, number value) except -1
    cdef bint _grow_trail(self) except -1
    cdef inline void _charge(self, number node, number old, number new) noexcept
    cdef bint _change(self, number node, number new) except -1
    cdef inline void _enqueue(self, number node) noexcept
    cdef bint _drain(self) except -1
    @cython.locals(value=number, other=number, row=number, column=number)
    cdef inline number _evaluate(self, number node) except? -9223372036854775807
    @cython.locals(total=number, clamped=number)
    cdef inline number _from_total(self, number node, number kind) except? -9223372036854775807
    cdef bint _tally(self, number node, number value, number change) except -1
    @cython.locals(start=number, wanted=number, here=number, position=number, length=number)
    cdef number _strays(self, number node) noexcept
    @cython.locals(count=number, overlaps=number, one=number, place=number)
    cdef number _overlaps(self, number node) noexcept
    @cython.locals(place=number)
    cdef number _run_chunk(self, number node) except? -9223372036854775807
    cdef number _offer(self, number writer, number follower) except? -9223372036854775807
    cdef inline void _wake(self, number head) noexcept
    @cython.locals(rises=bint, value=number)
    cdef number _followed(self, number node) noexcept
    cdef bint _enlist(self, number node, number head) except -1
