"""Exact numbers from what users and other libraries write.

Text is parsed by `parsing.py`, never evaluated, into the values `x + y*pi` of `quantities.py`. Start with those two.
A decimal is the rational that it spells, with two exceptions that undo a rounding: `multiples.py` takes a long angle
for a simple multiple of pi, and `recognition.py` takes a float for a simple exact number when a converter asks.
"""
