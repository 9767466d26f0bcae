OPENQASM 2.0;
include "qelib1.inc";
// A Toffoli gate with four T gates, which is right but for its phases.
qreg a[2];
qreg out[1];
h out[0];
t out[0];
cx a[1], out[0];
tdg out[0];
cx a[0], out[0];
t out[0];
cx a[1], out[0];
tdg out[0];
h out[0];
