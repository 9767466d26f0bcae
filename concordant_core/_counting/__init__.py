"""From a program to exact probabilities.

Every question becomes the law of some wires of a history, or the mean of a product of factors on them, and the counter
backends are asked in turn. Nothing is sampled or rounded, but in two places that say so: `near.py` replaces long
numbers by rationals and bounds the error, and `estimates.py` gives confidence intervals. For a tail, counters give the
law of the wires that it starts from, and `_simulator` follows every branch from there.

Start at `values.py`, which chooses between exact values and proved digits, and then `answers.py`.
"""
