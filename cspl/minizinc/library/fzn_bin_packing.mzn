include "fzn_bin_packing_capa.mzn";
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  if length(bin) = 0 then
    true
  else
    cspl_bin_packing_capa([capacity | each in lb_array(bin)..ub_array(bin)], lb_array(bin), bin, weight)
  endif;
