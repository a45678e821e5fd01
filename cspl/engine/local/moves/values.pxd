cimport cython

from cspl.engine.core.chance cimport Chance
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.local.moves.change cimport Change
from cspl.engine.local.moves.single cimport SingleMoves
from cspl.engine.native cimport number

cdef number CHANGE, JUMP, SWAP, BLOCK_SWAP, TRANSFER, RECTANGLE, CHAIN, CLEAR, GATHER, RELOCATE, ROTATE, REVERSE
cdef number LONGEST_CHAIN, LONGEST_BLOCK, MOST_MOVED, MOST_CUSTOMERS


cdef class Values(SingleMoves):
    cdef bint propose(self, number kind, double threshold) except -1
    @cython.final
    @cython.locals(shift=number)
    cdef number _partner(self, number x, number value) noexcept
    @cython.final
    @cython.locals(before=number, offset=number)
    cdef bint _swap(self, number x, number y, number length, double threshold) except -1
    @cython.final
    @cython.locals(u=number, v=number, fits=bint)
    cdef bint _transfer(self, number x, number value, bint twice, double threshold) except -1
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
    cdef bint _rearrange(self, number x, bint reverse, double threshold) except -1
