cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.relaxation.rows cimport Rows

cdef number MAX_UPDATES
cdef double THRESHOLD, SINGULAR, NOISE


@cython.final
cdef class Basis:
    cdef dict memory
    cdef Rows rows
    cdef readonly number height, work
    cdef number matrix_capacity, eta_count, updates, used, factored, entry_capacity, filled_count, next_upper
    cdef int *active
    cdef number *slot
    cdef int *basic
    cdef number *position
    cdef number *first
    cdef int *matrix_slot
    cdef double *matrix_value
    cdef int *eta_slot
    cdef double *eta_inverse
    cdef number *eta_start
    cdef number *eta_end
    cdef int *entry_slot
    cdef double *entry_value
    cdef number *column_count
    cdef number *slot_count
    cdef int *queue
    cdef double *scratch
    cdef int *filled
    cdef int *is_filled

    cdef bint load(self) except -1
    cdef void add_column(self, number variable, double times, double *vector) noexcept
    cdef void solve(self, double *vector) noexcept
    cdef void solve_transposed(self, double *vector) noexcept
    cdef bint replace(self, number slot, number entering, double *column) except -1
    cdef bint is_worn(self) noexcept
    cdef bint factor(self) except -1
    cdef bint _take_column_singletons(self) except -1
    cdef bint _take_row_singletons(self) except -1
    cdef bint _take_rest(self) except -1
    cdef number _eliminate(self, number column, number pivot, number first_step) except -2
    cdef inline void _fill(self, number slot, double value) noexcept
    @cython.locals(best=number, largest=double, is_fit=bint)
    cdef inline number _choose_pivot(self) noexcept
    cdef inline void _split(self, number pivot) noexcept
    cdef inline bint _reserve(self) except -1
    cdef inline void _append(self, number slot, double value) noexcept
    cdef inline void _close_step(self, number step, number slot, double inverse, number start) noexcept
