cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word

cdef double MAX_CUT_REACH, MIN_DEPTH, FRACTION
cdef number RESOLUTION, MAX_FACTOR, MAX_DIVISORS

cpdef number size_of(number value) noexcept


@cython.final
cdef class Rows:
    cdef dict memory
    cdef readonly number width, count, capacity
    cdef number entry_capacity
    cdef number *low
    cdef number *high
    cdef number *first
    cdef double *reach
    cdef double *scale
    cdef int *column
    cdef number *factor

    @cython.locals(column=number, factor=number, largest=number)
    cpdef number add(self, dict factors, number least, number most) except -1
    cdef double magnitude(self, number variable) noexcept
    cpdef tuple row(self, number row)


@cython.final
cdef class Sum:
    cdef Rows rows
    cdef number count, limit, work
    cdef int *variable
    cdef int *listed
    cdef number *factor

    cdef void clear(self) noexcept
    cdef inline void add(self, number variable, number factor) noexcept
    cdef void add_terms(self, number row, number weight) noexcept
    cdef void add_row(self, number row, number weight) noexcept
    cdef void add_definition(self, number row, number weight) noexcept


@cython.final
cdef class Rounding:
    cdef Rows rows
    cdef Sum source, cut
    cdef double *point
    cdef double *distance
    cdef number *amount
    cdef number room, resolution

    @cython.locals(best=number, divisor=number)
    cdef tuple of_row(self, number row, number sign)
    cdef tuple of_tableau(self, number unit)
    cdef inline bint _is_near_top(self, number variable) noexcept
    cdef void _shift(self) noexcept
    @cython.locals(allowance=double)
    cdef void _coarsen(self, number unit) noexcept
    cdef inline number _rounded(self, number amount, number divisor, number remainder) noexcept
    cdef double _squared_depth(self, number divisor) noexcept
    @cython.locals(factor=number)
    cdef tuple _round(self, number divisor)
    @cython.locals(largest=number, unit=number, kept=number)
    cdef void _shrink(self) noexcept
    @cython.locals(common=number, other=number)
    cdef number _common_divisor(self) noexcept
    @cython.locals(least=number, factor=number, reach=double)
    cdef tuple _finish(self)
