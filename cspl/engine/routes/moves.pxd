cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number
from cspl.engine.routes cimport operators
from cspl.engine.routes.insertion cimport Insertion
from cspl.engine.routes.plan cimport Plan


@cython.final
cdef class Moves:
    cdef dict memory
    cdef Insertion insertion
    cdef Plan plan
    cdef Chance chance
    cdef number *is_optional
    cdef number *mate
    cdef number *rank
    cdef number *waiting
    cdef number *keys
    cdef number *buffer
    cdef signed char *follows
    cdef signed char *is_waiting
    cdef number ranking_count, waiting_count, removed, string, reshaping, emptying
    cdef bint has_optional, has_pairs

    @cython.locals(stop=number)
    cdef void complete(self) noexcept

    cdef void step(self) noexcept
    cdef void _wait(self, number stop) noexcept

    @cython.locals(used=number, placed=number, vehicle=number, longest=number, strings=number, absent=number, place=number, stop=number)
    cdef void _ruin(self, number seed) noexcept

    @cython.locals(count=number)
    cdef bint _is_changed(self, number vehicle, number since) noexcept

    @cython.locals(size=number, kept=number, low=number)
    cdef void _remove_string(self, number vehicle, number position, number longest) noexcept

    @cython.locals(length=number, position=number)
    cdef void _remove(self, number vehicle, number low, number high, number first_kept, number kept) noexcept

    @cython.locals(other=number, is_unlike=bint, low=number, high=number)
    cdef void _reshape(self, number seed) noexcept

    @cython.locals(count=number)
    cdef void _relieve(self) noexcept

    cdef void _reverse(self, number vehicle, number low, number high) noexcept

    @cython.locals(count=number)
    cdef void _trade_tails(self, number vehicle, number kept, number other, number other_kept) noexcept

    @cython.locals(count=number)
    cdef void _vary(self) noexcept

    @cython.locals(count=number, key=number, place=number, forced=number, is_optional=bint)
    cdef void _recreate(self) noexcept
