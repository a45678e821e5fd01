cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word

cdef number CONSTANT, LOAD, ADD_SCALED, WITHIN, PICK, UNDEFINED
cdef number TIMES, QUOTIENT, REMAINDER, POWER, MINIMUM, MAXIMUM, ABSOLUTE, COUNT
cdef number EQUAL, DIFFERS, LESS, AT_MOST, MORE, AT_LEAST, NOT


@cython.final
cdef class PostfixProgram:
    cdef dict memory
    cdef readonly number length, arity
    cdef number *code
    cdef number *stack
    cdef number *value

    @cython.locals(top=number, defined=bint)
    cdef number run(self) noexcept
    @cython.locals(place=number)
    cpdef list rows(self, list domains)
    @cython.locals(result=number)
    cdef inline number _apply(self, number operation, number first, number count) noexcept
    cdef inline bint _compare(self, number operation, number left, number right) noexcept
    @cython.locals(result=number)
    cdef inline number _combine(self, number operation, number left, number right) noexcept
