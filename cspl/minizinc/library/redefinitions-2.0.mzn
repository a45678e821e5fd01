% From 2.10 on, MiniZinc tells predicates apart by the names of their parameters too, so these are its own.
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

% This file replaces MiniZinc's own, so it must declare these too. cspl refuses them, as it does all floats.
predicate array_float_maximum(var float: m, array[int] of var float: xs);
predicate array_float_minimum(var float: m, array[int] of var float: xs);
