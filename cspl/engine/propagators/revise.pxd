cimport cython

from cspl.engine cimport kinds, native
from cspl.engine.native cimport number, word
from cspl.engine.core.explanation cimport Explanation
from cspl.engine.core.propagator cimport Propagator
from cspl.engine.core.program cimport PostfixProgram


cdef class Revise(Propagator):
    cdef PostfixProgram program
    cdef object meaning
    cdef number count
    cdef number *variable
    cdef number *origin
    cdef int *remembered
    cdef number *support

    @cython.locals(supported=bint)
    cpdef bint propagate(self) except -1
    cdef inline bint _support_stands(self, number entry) noexcept
    cdef inline bint _seek(self, number pinned, number value) noexcept
    cpdef bint explain(self, Explanation why, number note) except -1
