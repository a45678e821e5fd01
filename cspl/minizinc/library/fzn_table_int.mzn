predicate cspl_table(array[int] of var int: xs, array[int] of int: rows);
predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) > 0 then cspl_table(xs, array1d(tuples)) else card(index_set_1of2(tuples)) > 0 endif;
