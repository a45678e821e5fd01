cimport cython

from cspl.engine cimport native
from cspl.engine.core.lists cimport Lists
from cspl.engine.native cimport number

cdef number LINEAR, EQUALITY, UNIT, FLAT, STEPS, MOST_CULPRITS


@cython.final
cdef class Sums:
    cdef dict memory
    cdef number work, unit, count, zero, follower_count
    cdef readonly number flipped_count
    cdef number *entries

    cdef number *low
    cdef number *high
    cdef number *value
    cdef number *origin
    cdef number *cell
    cdef int *has_cells
    cdef int *uses
    cdef Lists terms_of, spikes

    cdef int *sum_of
    cdef int *kind
    cdef int *x
    cdef int *y
    cdef int *stride
    cdef number *coefficient
    cdef number *offset
    cdef number *amount
    cdef number *lowest
    cdef number *highest

    cdef int *first_term
    cdef number *least
    cdef number *most
    cdef number *total
    cdef number *penalty
    cdef double *slope
    cdef int *weight
    cdef int *flipped
    cdef int *culprits

    cdef int *follower
    cdef int *definition
    cdef int *followers
    cdef number *followed_values

    @cython.locals(x=number, cells=number)
    cdef bint _add_variables(self, shapes) except -1
    @cython.locals(term=number, index=number, coefficient=number, y=number, low=number, high=number)
    cdef bint _add_terms(self, shapes) except -1
    @cython.locals(steps=double, total=number, span=number, term=number)
    cdef bint _set_up(self, number index) except -1
    @cython.locals(place=number, last=number, change=number, shift=number)
    cpdef number change_of(self, number x, number value) noexcept
    @cython.locals(place=number, last=number, shift=number)
    cpdef void move(self, number x, number value) noexcept
    @cython.locals(term=number, found=number, first=number, last=number, _=number)
    cdef number find_culprits(self, number index, number drawn) noexcept
    @cython.locals(room=number, steps=number)
    cdef number jump(self, number x, number place, number upper) noexcept
    cdef bint is_defined(self, number x) noexcept
    cdef number defined_value(self, number x) noexcept
    @cython.locals(dense=number, count=number, place=number, index=number, first=number)
    cdef number neighbor(self, number x, number drawn) noexcept
    @cython.locals(first=number, second=number)
    cdef inline number _amount_with(self, number term, number x, number value) noexcept
    @cython.locals(distance=number, sloping=number)
    cdef inline number _penalty_at(self, number index, number total) noexcept
    cdef inline number _change(self, number index, number shift) noexcept
    cdef inline void _add(self, number index, number shift) noexcept
    @cython.locals(change=number, place=number)
    cdef inline number _spikes_change(self, number cell, number sign) noexcept
    @cython.locals(place=number)
    cdef void _switch_spikes(self, number cell, number sign) noexcept
