// A 64-bit adder that clears its carries by measuring them (Gidney, arXiv:1709.06648), with a fault planted at its end.
OPENQASM 3.0;
include "stdgates.inc";

const int n = 64;
qubit[n] a;
qubit[n] b;
qubit[n] carry;
bit result;

for int k in [0:n - 2] {
  cx carry[k], a[k]; cx carry[k], b[k];
  ccx a[k], b[k], carry[k + 1];
  cx carry[k], carry[k + 1];
}
cx carry[n - 1], b[n - 1]; cx a[n - 1], b[n - 1];
for int k in [n - 2:-1:0] {
  cx carry[k], carry[k + 1];
  h carry[k + 1]; result = measure carry[k + 1]; reset carry[k + 1];
  if (result) cz a[k], b[k];
  cx carry[k], a[k]; cx a[k], b[k];
}

// The fault: where a has 1 in its lowest 60 bits, one bit of the sum is flipped.
cx a[0], carry[0];
for int k in [1:59] { ccx carry[k - 1], a[k], carry[k]; }
cx carry[59], b[7];
for int k in [59:-1:1] { ccx carry[k - 1], a[k], carry[k]; }
cx a[0], carry[0];
