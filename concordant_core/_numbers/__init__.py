"""Exact numbers, for which `==`, `<` and `bool` are proofs.

`exact.py` says what every kind can do; start there. Gates are written in `sums` of phases. `gaussian` holds the
commonest of those as plain integers, for speed, and `symbolic` names the ones that are too long to multiply out.
`fixed_point` rounds with a proved error, `reading` takes numbers from text and floats, and `vectors.py` has the linear
algebra that needs no backend. A float may propose a value, but an exact comparison decides.
"""
