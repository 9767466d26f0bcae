// A half adder, with a turn there and back.
OPENQASM 2.0;
include "qelib1.inc";
qreg a[2];
qreg carry[1];
creg c[3];
gate turn(t) x, y { ry(t/2) x; barrier x; cz x, y; ry(-t/2) x; }
x a;
ccx a[0],a[1],carry[0];
cx a[0],a[1];
turn(2*pi - pi^1) a[1],carry[0];
u3(0.5e1*pi,0,sin(pi)) a[0];
measure a[0] -> c[0];
if (c == 0) reset carry[0];
measure a[1] -> c[1];
measure carry[0] -> c[2];
