cimport cython

from cspl.engine cimport native
from cspl.engine.core.chance cimport Chance
from cspl.engine.local.conflicts cimport Conflicts
from cspl.engine.native cimport number

cdef number PRUNING, PLACING, REPAIRING, PRUNING_PASSES, SAMPLES, STEP_WORK, TABU_SIZE, NEVER
cdef number ROUND_STEPS, SIDEWAYS_PERCENT


@cython.final
cdef class Walk:
    cdef dict memory
    cdef Chance chance
    cdef Conflicts conflicts
    cdef readonly number steps, looks, fewest
    cdef number given, count, phase, cursor, passes_left, round, round_end, heavy_count, raises, moved_count
    cdef number chosen, chosen_value, chosen_change, ties, patience, suspect_count
    cdef bint pruned
    cdef int *first_choice
    cdef int *choice_count
    cdef number *choices
    cdef number *looked_at
    cdef number *tabu_until
    cdef int *heavy
    cdef number *best
    cdef int *moved
    cdef int *has_moved

    @cython.locals(x=number, used=number, low=number, high=number, value=number)
    cdef bint _list_choices(self, shapes) except -1
    cpdef bint advance(self, number work) except -1
    cdef void _next_phase(self) noexcept
    cdef void _visit(self, number x) noexcept
    @cython.locals(kept=number)
    cdef void _prune(self, number x) noexcept
    cdef void _next_round(self) noexcept
    @cython.locals(seen=number, place=number)
    cdef void _step(self) noexcept
    cdef inline number _wrapped(self, number place) noexcept
    cdef void _suspect(self, number x) noexcept
    @cython.locals(current_cost=number)
    cdef void _look_at(self, number x) noexcept
    @cython.locals(fullest=number, fewest=number)
    cdef number _sample(self, number x, number sample) noexcept
    @cython.locals(record=bint)
    cdef inline void _consider(self, number x, number value, number change) noexcept
    cdef inline number _tabu_place(self, number x, number value) noexcept
    cdef void _move(self, number tenure) noexcept
    cdef void _note_moved(self, number x) noexcept
    cdef void _keep_if_best(self) noexcept
    cdef void _raise_weight(self, number constraint) noexcept
    @cython.locals(kept=number)
    cdef void _lower_weights(self) noexcept
