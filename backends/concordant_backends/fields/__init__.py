"""Exact matrices over a number field Q(θ, i), and factoring over the rationals.

Each backend splits a matrix into real parts that its library can hold, and eliminates on a real matrix with the same
row space. The reduced form is unique, so all give the same answers. `sympy_field.py` is the plainest to read.
`flint_field.py` is the default, and takes matrices over Q(i) as the integers of `flint_gaussian.py`.
"""
