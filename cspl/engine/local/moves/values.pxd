cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.neighborhood cimport Neighborhood
from cspl.engine.native cimport number

cdef number CHANGE, JUMP, SWAP, BLOCK_SWAP, TRANSFER, RECTANGLE, CHAIN, CLEAR, GATHER, RELOCATE, ROTATE, REVERSE
cdef number MOST_TRIALS, CHEAP_VALUES, LONGEST_CHAIN, LONGEST_BLOCK, MOST_MOVED


cdef class Values(Neighborhood):
    cdef dict memory
    cdef number count, moves, constructed
    cdef number *variables
    cdef number *values
    cdef number *moved_in
    cdef number *first_price
    cdef number *prices
    cdef number *by_price
    cdef int *run_start
    cdef int *run_end
    cdef int *permuted

    @cython.final
    cdef bint _list_prices(self, model) except -1
    @cython.final
    cdef inline double _price(self, number x, number value) noexcept
    cdef bint construct(self) except -1
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    cdef inline bint _allows(self, number x, number value) noexcept
    @cython.final
    cdef bint _set(self, number x, number value) except -1
    @cython.final
    cdef number _wish(self, number x) noexcept
    @cython.final
    cdef bint _grant(self, number x) except -1
    @cython.final
    @cython.locals(step=number, value=number)
    cdef number _other_value(self, number x) noexcept
    @cython.final
    @cython.locals(start=number, value=number, trial=number, lowest=double, rest=double, priced=bint)
    cdef bint _jump(self, number x, number wish) except -1
    @cython.final
    @cython.locals(shift=number)
    cdef number _partner(self, number x, number value) noexcept
    @cython.final
    @cython.locals(before=number, offset=number)
    cdef bint _swap(self, number x, number y, number length) except -1
    @cython.final
    @cython.locals(u=number, v=number, fits=bint)
    cdef bint _transfer(self, number x, number value, bint twice) except -1
    @cython.final
    cdef bint _chain(self, number x, number value, double threshold) except -1
    @cython.final
    @cython.locals(worse=number, ties=number, place=number, chosen=number, chosen_value=number, lowest=double)
    cdef bint _mend(self, number mark) except -1
    @cython.final
    cdef bint _clear(self) except -1
    @cython.final
    @cython.locals(count=number, offset=number, y=number)
    cdef bint _gather(self, number x, number value) except -1
    @cython.final
    @cython.locals(first=number, last=number, moved=number, y=number)
    cdef bint _relocate(self, number x, number value) except -1
    @cython.final
    @cython.locals(count=number, reach=number, y=number, first=number, last=number, turn=number, place=number, source=number)
    cdef bint _rearrange(self, number x, bint reverse) except -1
