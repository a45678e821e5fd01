cimport cython

from cspl.engine cimport native
from cspl.engine.native cimport number
from cspl.engine.routes.rules cimport Rules


@cython.final
cdef class Plan:
    cdef dict memory
    cdef readonly Rules rules
    cdef bint has_rules, has_shared
    cdef number stop_count, vehicle_count, quantity_count, width, changed_count, work
    cdef number *vectors
    cdef number *matrix
    cdef number *stride
    cdef number *is_flat
    cdef number *order
    cdef number *length
    cdef number *holder
    cdef number *position
    cdef number *saved
    cdef number *saved_length
    cdef number *changed
    cdef double *pool
    cdef double *factor
    cdef double *arriving
    cdef double *earliest
    cdef double *latest
    cdef double *before
    cdef double *after
    cdef double *cost
    cdef double *rule_cost
    cdef double *guided
    cdef double *excess
    cdef double *weight
    cdef double *walked
    cdef public double guidance
    cdef double walked_penalty

    @cython.locals(place=number)
    cdef _load(self, tables)

    cdef inline number table(self, number vehicle, number quantity) noexcept
    cdef inline double leg(self, number table, number origin, number target) noexcept
    cdef inline double entering(self, number table, number stop) noexcept
    cdef inline double low(self, number table, number stop) noexcept
    cdef inline double high(self, number table, number stop) noexcept
    cdef inline double price(self, number vehicle, number origin, number target) noexcept
    cdef inline number node(self, number vehicle, number position) noexcept

    @cython.locals(position=number, quantity=number)
    cdef void refresh(self, number vehicle) noexcept

    cdef void refresh_whole(self) noexcept
    cdef void _note_rules(self, number vehicle) noexcept

    @cython.locals(position=number)
    cdef double _sweep(self, number vehicle, number quantity) noexcept

    @cython.locals(quantity=number)
    cdef double flat_change(self, number vehicle, number stop, number mate) noexcept

    @cython.locals(quantity=number)
    cdef void walk_from(self, number vehicle, number node) noexcept

    @cython.locals(quantity=number, table=number)
    cdef double walk(self, number vehicle, number origin, number stop) noexcept

    @cython.locals(quantity=number, table=number)
    cdef double penalty_through(self, number vehicle, number origin, number stop, number target) noexcept

    cdef inline double detour(self, number vehicle, number position, number stop) noexcept
    cdef number next_below(self, number vehicle, number stop, number low, number high, double bar) noexcept

    @cython.locals(place=number)
    cdef void save(self, number vehicle) noexcept

    @cython.locals(place=number)
    cdef void insert(self, number vehicle, number position, number stop) noexcept

    @cython.locals(place=number)
    cdef void delete(self, number vehicle, number position) noexcept

    @cython.locals(count=number, position=number, place=number)
    cdef void settle(self, bint keeps) noexcept

    @cython.locals(quantity=number)
    cdef bint is_broken(self, number vehicle) noexcept

    @cython.locals(vehicle=number)
    cdef double total_cost(self) noexcept

    @cython.locals(vehicle=number)
    cdef double total_guide(self) noexcept

    @cython.locals(vehicle=number)
    cpdef double total_excess(self, number quantity) noexcept

    @cython.locals(vehicle=number, position=number)
    cpdef list routes(self)

    @cython.locals(stop=number, vehicle=number, position=number)
    cpdef assign(self, list routes)

    @cython.locals(vehicle=number)
    cpdef list finish(self)

    @cython.locals(vehicle=number)
    cpdef double tabulated_cost(self)
