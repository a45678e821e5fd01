predicate cspl_table(array[int] of var int: xs, array[int] of int: rows);
predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) = cspl_table(xs, array1d(tuples));
