cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number OR_OPT, TWO_OPT, EXCHANGE, TAILS, RUIN, VISIT, MOST_REMOVED, LONGEST_STRING, MOST_TRIALS
cdef double UNUSABLE


cdef class Tour(Neighborhood):
    cdef dict memory
    cdef number count, first_index, depot_count, size, pooled
    cdef bint optional, priced
    cdef double least_rest, forbidden, length
    cdef number *node
    cdef number *index
    cdef number *near
    cdef number *depots
    cdef int *stop_of
    cdef int *first_near
    cdef int *is_depot
    cdef int *order
    cdef int *place
    cdef int *after
    cdef int *before
    cdef int *present
    cdef int *pool
    cdef double *costs
    cdef double *forward
    cdef double *backward
    cdef double *detour

    @cython.final
    cdef bint _start(self, list skeleton) except -1
    cdef bint construct(self) except -1
    cdef bint take_over(self) except -1
    @cython.locals(stop=number)
    cdef bint accept(self) except -1
    @cython.locals(stop=number, origin=number, distance=number, moved=number, length=number, flipped=bint, first=number)
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    cdef inline double _arc(self, number stop, number other) noexcept
    @cython.final
    cdef inline double _real(self, double cost) noexcept
    @cython.final
    cdef inline number _successor(self, number stop) noexcept
    @cython.final
    cdef inline number _at(self, number origin, number offset) noexcept
    @cython.final
    cdef number _neighbor(self, number stop) noexcept
    @cython.final
    @cython.locals(length=number)
    cdef number _tail(self, number origin, number reach) noexcept
    @cython.final
    @cython.locals(offset=number)
    cdef bint _rearrange(
        self, number origin, number moved, number first, number length, bint flipped, double threshold
    ) except -1
    @cython.final
    cdef double _reversal(self, number place) noexcept
    @cython.final
    cdef inline bint _link(self, number stop, number following) except -1
    @cython.final
    cdef void _open(self) noexcept
    @cython.final
    cdef void _pool(self, number stop) noexcept
    @cython.final
    @cython.locals(stop=number, following=number)
    cdef bint _ruin_and_recreate(self, number center, number wanted) except -1
    @cython.final
    @cython.locals(chosen=number, other=number, lowest=double, bound=double)
    cdef bint _insert(self, number stop) except -1
    @cython.final
    cdef number _shortest_detour(self) noexcept
