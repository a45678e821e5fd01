cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number
from cspl.engine.routes.moves cimport Moves
from cspl.engine.routes.plan cimport Plan


@cython.final
cdef class RouteAnnealing:
    cdef dict memory
    cdef Moves moves
    cdef readonly Plan plan
    cdef Chance chance
    cdef double *natural
    cdef double *excess
    cdef double *tried
    cdef double *tolerances
    cdef number *broken
    cdef double *losses
    cdef number limit_count, adjusting, loss_count
    cdef readonly number steps
    cdef double broken_share, price, tried_price, tried_cost
    cdef public double best_cost, round_cost
    cdef public object best

    @cython.locals(place=number)
    cpdef double typical_loss(self)

    cpdef add_work(self, number work)
    cpdef start(self, list routes, list choices)

    @cython.locals(limit=number)
    cpdef calibrate(self, double leg_price)

    @cython.locals(limit=number, end=number)
    cpdef run(self, number work, double temperature)

    @cython.locals(limit=number, is_feasible=bint)
    cdef _measure(self)

    @cython.locals(limit=number)
    cdef void _accept(self) noexcept

    @cython.locals(limit=number)
    cdef void _adjust(self) noexcept
