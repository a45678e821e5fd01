cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.native cimport number
from cspl.engine.routes cimport operators
from cspl.engine.routes.program cimport Program


@cython.final
cdef class Rules:
    cdef dict memory
    cdef Program program
    cdef number *sections
    cdef number *entries
    cdef number *varied
    cdef number *links
    cdef number *label_slots
    cdef double *weights
    cdef double *origin
    cdef double *chosen
    cdef double *earlier
    cdef double *keys
    cdef double *label_values
    cdef double *idle_cost
    cdef signed char *is_varied
    cdef number stop_count, vehicle_count, whole, slot_count, varied_count, label_count
    cdef bint is_circuit, runs_backward
    cdef readonly double cost, violation
    cdef double base_cost

    cdef inline number _start(self, number scope, number section) noexcept
    cdef bint has(self, number scope, number section) noexcept
    cdef bint has_any(self, number scope) noexcept

    @cython.locals(place=number)
    cdef inline void _reset(self, number scope) noexcept

    @cython.locals(place=number, violation=double)
    cdef inline double _enforce(self, number scope, number section) noexcept

    @cython.locals(place=number, cost=double)
    cdef inline double _cost(self, number scope) noexcept

    cdef inline void _link(self, number origin, number target) noexcept

    @cython.locals(label=number)
    cdef void _release(self, number stop) noexcept

    @cython.locals(position=number, label=number, stop=number, previous=number)
    cdef void place(self, number vehicle, number* order, number first, number length) noexcept

    @cython.locals(count=number, position=number, violation=double)
    cdef double _pass(self, number vehicle, number section) noexcept

    @cython.locals(count=number, position=number)
    cdef void evaluate(self, number vehicle) noexcept

    @cython.locals(_=number)
    cdef void evaluate_whole(self) noexcept

    @cython.locals(slot=number, count=number, section=number, vehicle=number, stop=number, scope=number)
    cpdef list finish(self)

    @cython.locals(others=number, drawn=number)
    cdef void vary(self, number scope, Chance chance) noexcept

    @cython.locals(place=number)
    cdef void settle_choices(self, bint keeps) noexcept

    @cython.locals(slot=number)
    cpdef list choices(self)

    @cython.locals(slot=number)
    cpdef choose(self, list choices)
