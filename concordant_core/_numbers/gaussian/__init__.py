"""Gaussian rationals as plain integers, which spares a dense gate an object for each of its entries.

Results equal those of the general numbers, and only come sooner. `rationals.py` has many numbers over one denominator,
and reads them from text. `rays.py` gives a vector one form for all its multiples, so that bases compare as tuples.
"""
