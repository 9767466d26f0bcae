# A Toffoli as H, CCZ, H.
.v a b c d
.i a
.o c

BEGIN
X b
H c
Zd a b c
H c
T* a
tof c d
swap a b
END
