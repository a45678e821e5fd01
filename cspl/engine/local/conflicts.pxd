cimport cython

from cspl.engine cimport native
from cspl.engine.core.lists cimport Lists
from cspl.engine.local.groups cimport Group
from cspl.engine.native cimport number

cdef number LIFTED


@cython.final
cdef class Conflicts:
    cdef dict memory
    cdef number work, count, cell_count, literal_count, first_clause, first_slot, constraint_count
    cdef number broken_count
    cdef number *low
    cdef number *high
    cdef number *value
    cdef number *origin
    cdef number *cost
    cdef int *tabled
    cdef int *weight
    cdef int *broken
    cdef int *broken_place
    cdef int *culprits

    cdef Lists ends_of
    cdef int *end
    cdef number *offset

    cdef Lists falsified_by
    cdef int *first_literal
    cdef int *open_count
    cdef int *open_literals
    cdef int *literal_variable
    cdef int *first_false
    cdef int *false_cell

    cdef int *first_term
    cdef int *term_variable
    cdef int *group
    cdef int *sign
    cdef number *shift
    cdef int *start
    cdef int *load
    cdef int *occupants
    cdef int *beside
    cdef int *empty
    cdef int *empty_count
    cdef int *empty_place

    @cython.locals(x=number)
    cdef bint _add_variables(self, shapes) except -1
    @cython.locals(x=number, y=number, offset=number, end=number)
    cdef bint _add_differences(self, shapes) except -1
    @cython.locals(x=number, value=number, column=number)
    cdef bint _add_clauses(self, shapes) except -1
    cdef void _add_literal(self, number x) noexcept
    cdef bint _add_false_value(self, number x, number value) except -1
    cdef void _close_clause(self) noexcept
    @cython.locals(x=number, sign=number, constant=number, place=number, low=number, high=number, group=number, slots=number)
    @cython.locals(each=Group)
    cdef bint _add_groups(self, shapes) except -1
    @cython.locals(total=number, own=number)
    cdef number cost_of(self, number x, number value) noexcept
    cdef void place(self, number x, number value) noexcept
    cdef void lift(self, number x) noexcept
    cdef void reweigh(self, number constraint, number change) noexcept
    cdef number find_culprits(self, number constraint) noexcept
    cdef inline void _update_differences(self, number x, number value, number change) noexcept
    @cython.locals(others=number, last=number)
    cdef inline void _update_clauses(self, number cell, number change) noexcept
    cdef inline void _charge(self, number literal, number amount) noexcept
    cdef void _occupy(self, number term, number slot) noexcept
    cdef void _vacate(self, number term, number slot) noexcept
    cdef inline void _mark(self, number constraint, number change) noexcept
