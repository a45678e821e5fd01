% cspl has no set variables; this turns them into Booleans.
include "nosets.mzn";
