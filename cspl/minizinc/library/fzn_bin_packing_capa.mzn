predicate cspl_bin_packing_capa(
  array[int] of int: capacity, int: first, array[int] of var int: bin, array[int] of int: weight
);
predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  if length(capacity) = 0 then
    length(bin) = 0
  else
    cspl_bin_packing_capa(capacity, min(index_set(capacity)), bin, weight)
  endif;
