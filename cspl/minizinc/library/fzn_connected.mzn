predicate cspl_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, int: first,
                         array[int] of var bool: es);
predicate fzn_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
                        array[int] of var bool: es) =
  if length(ns) = 0 then false else cspl_connected(from, to, ns, min(index_set(ns)), es) endif;
