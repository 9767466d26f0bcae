"""States as whole multiples of a small unit, with a proved bound on the error.

Gates, measurements and channels magnify no error. So each product of a matrix and the states adds only its own, from
rounding the matrix and rounding the result, and `FixedPoint.multiply` in `stores.py` is the one place that counts it.
`limbs.py` has the integer arithmetic, and `matrices.py` rounds the exact matrices.
"""
