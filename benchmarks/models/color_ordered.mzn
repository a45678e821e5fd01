% As color.mzn, but the colors first appear in order, since they are interchangeable.
include "seq_precede_chain.mzn";
include "color.mzn";
constraint seq_precede_chain(array1d(c));
