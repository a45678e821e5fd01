from cspl.network.expression cimport Operation, Sum, Variable


cpdef tuple as_sum(term)
cpdef as_test(term, operator=*)
cpdef as_edge(condition)
