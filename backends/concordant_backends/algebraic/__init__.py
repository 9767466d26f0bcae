"""Real algebraic numbers, by the two methods of the paper's lemma IV.3 (arXiv:1507.07196), there to be compared.

A number is an irreducible polynomial and a rational interval that holds just one of its roots. `isolation.py` narrows
intervals by bisection; start there. `interval.py` counts roots by Sturm sequences, and `companion.py` by matrices.
"""
