// A 216-bit ripple-carry adder on 434 qubits (Cuccaro, Draper, Kutin and Moulton, quant-ph/0410184).
OPENQASM 3.0;
include "stdgates.inc";

const int n = 216;
qubit carry_in;
qubit[n] a;
qubit[n] b;
qubit carry_out;
bit[n + 1] total;

gate majority c, y, x { cx x, y; cx x, c; ccx c, y, x; }
gate unmajority c, y, x { ccx c, y, x; cx x, c; cx c, y; }

majority carry_in, b[0], a[0];
for int k in [1:n - 1] { majority a[k - 1], b[k], a[k]; }
cx a[n - 1], carry_out;
for int k in [n - 1:-1:1] { unmajority a[k - 1], b[k], a[k]; }
unmajority carry_in, b[0], a[0];

total[0:n - 1] = measure b;
total[n] = measure carry_out;
