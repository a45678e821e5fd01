cimport cython

from cspl.engine cimport native
from cspl.engine.local.evaluation cimport operators
from cspl.engine.local.evaluation.nodes cimport Node
from cspl.engine.native cimport number as integer


@cython.final
cdef class Layout:
    cdef dict memory
    cdef readonly dict number, weights
    cdef list chunks
    cdef readonly integer count, cost, guide
    cdef integer cell_count, follower_count, most_rectangles, top_level
    cdef integer *kind
    cdef integer *low
    cdef integer *high
    cdef integer *least
    cdef integer *most
    cdef integer *constant
    cdef integer *first_operand
    cdef integer *operand
    cdef integer *coefficient
    cdef integer *first_parent
    cdef integer *parent
    cdef integer *parent_coefficient
    cdef integer *tables
    cdef integer *table
    cdef integer *table_end
    cdef integer *tests
    cdef integer *cells
    cdef integer *level
    cdef double *step

    cpdef double step_of(self, integer node) noexcept
    @cython.locals(node=Node)
    cdef list _numbered(self, list pending, integer most)
    @cython.locals(node=Node, place=integer, rank=integer)
    cdef bint _add_nodes(self, list nodes) except -1
    @cython.locals(node=Node, place=integer)
    cdef bint _add_tables(self, list nodes) except -1
    @cython.locals(node=integer, place=integer)
    cdef bint _add_parents(self) except -1
    @cython.locals(node=integer, place=integer, level=integer)
    cdef bint _add_levels(self) except -1
    @cython.locals(place=integer, step=double)
    cdef double _step(self, integer node) noexcept
