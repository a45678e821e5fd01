cimport cython

from cspl.engine cimport native
from cspl.engine.native cimport number
from cspl.engine.routes cimport operators


@cython.final
cdef class Program:
    cdef dict memory
    cdef number *operator
    cdef number *first
    cdef number *count
    cdef number *subject
    cdef number *operands
    cdef number *moves
    cdef number *read_at
    cdef number *routes
    cdef number *length
    cdef number *version
    cdef number *holder
    cdef number *position
    cdef number *saved_version
    cdef double *datum
    cdef double *factors
    cdef double *constants
    cdef double *items
    cdef double *values
    cdef double *limit
    cdef double *direction
    cdef double *saved
    cdef double undefined
    cdef number stop_count, phase, tick, pass_began, work
    cdef bint is_stale, is_reversed

    @cython.locals(place=number)
    cdef double* reals_from(self, values) except NULL

    cdef void begin_pass(self, bint is_reversed) noexcept
    cdef inline double value(self, number node) noexcept

    @cython.locals(place=number, result=double)
    cdef double _compute(self, number node, number operator) noexcept

    cdef inline double _combine(self, number operator, double left, double right) noexcept

    @cython.locals(position=double, place=number)
    cdef inline number _chosen(self, number node) noexcept

    @cython.locals(low=number, high=number, middle=number)
    cdef number _rank(self, double value, number first, number count) noexcept

    @cython.locals(position=number, stop=number)
    cdef double _on_route(self, number node, number operator, number vehicle) noexcept

    @cython.locals(low=number, steps=number, step=number, count=number, place=number, result=double, is_reversed=bint)
    cdef double _loop(self, number node, bint enforces) noexcept

    @cython.locals(place=number, part=number)
    cdef double _total(self, number node) noexcept

    cdef inline double _element(self, number loop, number position) noexcept

    @cython.locals(place=number, gap=double, violation=double, broken=double)
    cdef double enforce(self, number node) noexcept

    @cython.locals(place=number, change=double, room=double, steps=double, may_move=bint)
    cdef double _shift(self, number node, double amount) noexcept

    cdef double _away_from_zero(self, double dividend, double divisor) noexcept
