"""Numbers as whole multiples of `2**-bits`, each with a proved bound on its error.

They stand in for exact numbers where digits will do, or where "not zero" is all that must be proved. `rounding.py`
makes them from exact numbers. `balls.py` does arithmetic that carries the bound along.
"""
