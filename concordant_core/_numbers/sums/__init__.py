"""Sums of rational multiples of `sqrt(r) * exp(i*(a + b*pi))`, with rational r, a and b, and their quotients.

A sum is kept in a basis of such products that is independent over the rationals, so it is zero just if it has no
terms, however fine its angles are. `monomials.py` has that basis and the reason. Start with `phases.py`, which has the
arithmetic. A quotient that is no short sum stays undivided in `ratios.py`.
"""
