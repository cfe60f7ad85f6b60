NAME
ROWS
 N cost
 E a
 G b
COLUMNS
 x cost 2 a 1
 x b 1
 y cost 5 a 1
 y b 1
RHS
 r a 4 b 1
RANGES
 r b 3
BOUNDS
 UP s x 3
ENDATA
