cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.core cimport views
from cspl.engine.native cimport number, word
from cspl.engine.core.activity cimport Activity
from cspl.engine.core.guide cimport Guide
from cspl.engine.core.literals cimport Literals
from cspl.engine.core.solver cimport Solver
from cspl.engine.core.store cimport Store
from cspl.engine.core.vector cimport Vector


@cython.final
cdef class Branching:
    cdef Store store
    cdef Literals literals
    cdef Guide guide
    cdef Activity activity
    cdef Vector popped
    cdef dict memory
    cdef number order_count, fixed_slot, popped_slot
    cdef number *order
    cdef public bint saves_values
    cdef bint assigns

    cdef void save_values(self, number level) noexcept
    @cython.locals(kept=number)
    cdef bint reopen(self) except -1
    cdef number decision(self) except -2
    cdef number towards(self, number x, number least, number most) except -1
    cdef number _most_active(self) except -2
    @cython.locals(first=number, place=number)
    cdef number _next_variable(self) except -2
