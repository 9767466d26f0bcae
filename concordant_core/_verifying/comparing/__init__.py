"""Two circuits as one, whose requirements hold just if the two do the same.

*Side by side*, the second runs on a copy of the input, with its phases negated. That suits circuits that end in basis
states, and their measurements do no harm. *There and back*, one runs and the other is undone, which must restore the
input. That suits any outputs, but a circuit can be undone only if it is made of gates.

Start with `pairs.py`. `copies.py` moves the second circuit's operations to their qudits.
"""
