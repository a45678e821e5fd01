cimport cython

from cspl.engine cimport native
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.graph cimport Graph
from cspl.engine.native cimport number

cdef number LINK


@cython.final
cdef class Change:
    cdef dict memory
    cdef Graph graph
    cdef number count, serial
    cdef readonly bint is_exact
    cdef bint has_pairs
    cdef number *staged
    cdef number *staged_in
    cdef number *wanted
    cdef number *first_price
    cdef number *prices
    cdef number *by_price
    cdef number *first_link
    cdef number *links
    cdef number *entries

    cdef bint _list_prices(self, model, priced) except -1
    cdef bint _list_pairs(self, model, terms) except -1
    cdef inline number price(self, number x, number value) noexcept
    cpdef void begin(self) noexcept
    cdef inline bint has(self, number x) noexcept
    cpdef void stage(self, number x, number value) noexcept
    @cython.locals(place=number, is_priced=bint)
    cpdef bint make(self, double threshold) except -1
    @cython.locals(rise=number, place=number, link=number, before=number, after=number)
    cdef double _rise(self) noexcept
