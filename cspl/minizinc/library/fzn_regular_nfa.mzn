predicate cspl_regular_nfa(
  array[int] of var int: xs, int: letters, array[int] of set of int: moves, int: start, set of int: ends
);
predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = cspl_regular_nfa(xs, S, array1d(d), q0, F);
