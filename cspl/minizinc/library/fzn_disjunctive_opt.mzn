predicate cspl_disjunctive_opt(
  array[int] of var bool: present, array[int] of var int: start, array[int] of var int: duration
);
predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  cspl_disjunctive_opt([occurs(each) | each in start], [deopt(each) | each in start], duration);
