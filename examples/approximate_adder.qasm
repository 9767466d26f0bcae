// Adds a 16-bit number to a 64-bit one, but lets the carry run only 24 bits further.
OPENQASM 3.0;
include "stdgates.inc";

const int n = 40;
qubit carry_in;
qubit[16] a;
qubit[n - 16] padding;
qubit[64] b;

gate majority c, y, x { cx x, y; cx x, c; ccx c, y, x; }
gate unmajority c, y, x { ccx c, y, x; cx x, c; cx c, y; }

majority carry_in, b[0], a[0];
for int k in [1:15] { majority a[k - 1], b[k], a[k]; }
majority a[15], b[16], padding[0];
for int k in [17:n - 1] { majority padding[k - 17], b[k], padding[k - 16]; }
for int k in [n - 1:-1:17] { unmajority padding[k - 17], b[k], padding[k - 16]; }
unmajority a[15], b[16], padding[0];
for int k in [15:-1:1] { unmajority a[k - 1], b[k], a[k]; }
unmajority carry_in, b[0], a[0];
