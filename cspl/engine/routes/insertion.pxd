cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number
from cspl.engine.routes cimport operators
from cspl.engine.routes.plan cimport Plan


@cython.final
cdef class Insertion:
    cdef dict memory
    cdef Plan plan
    cdef Chance chance
    cdef number *neighbors
    cdef number *kind
    cdef number *spare
    cdef number *scanned
    cdef number *places
    cdef double *prices
    cdef double *leveling
    cdef number level, level_count
    cdef number neighbor_count, kind_count, serial, capacity, count, stop, mate, long_route, near, blink
    cdef double bar, patience, late_wins
    cdef bint has_rule_costs

    @cython.locals(kind=number, vehicle=number, _=number)
    cdef void find_spares(self) noexcept

    cdef void begin(self) noexcept

    @cython.locals(best=number)
    cdef void place(self, number stop, number mate, bint is_optional) noexcept

    @cython.locals(found=number, is_clean=bint, place=number, kind=number, vehicle=number)
    cdef void _search(self) noexcept

    @cython.locals(position=number, fixed=double, scale=double)
    cdef void _scan(self, number vehicle, number low, number high) noexcept

    @cython.locals(later=number)
    cdef void _scan_for_mate(self, number vehicle, number position, double price, double fixed) noexcept

    @cython.locals(place=number)
    cdef inline void _offer(self, double price, number vehicle, number position, number later) noexcept

    cdef void _insert(self, number rank) noexcept

    @cython.locals(best=number, tried=number, rank=number, least=double, is_settled=bint, is_clean=bint, whole_violation=double)
    cdef number _try_rules(self, bint is_optional) noexcept

    cdef double _weighed(self, double cost, double violation) noexcept
    cdef double _evaluate(self, number vehicle) noexcept
    cdef double _whole(self) noexcept
