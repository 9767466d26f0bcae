"""Symmetries of the state once the labels that noise, a measurement or a reset discarded are summed out.

Those labels stay in the history on hidden wires, so a witness that depends on them proves nothing. `marginals.py` asks
the counters for the weights of the visible labels instead. Weights of real events can prove discord, and weights that
span those of all events can prove concordance; each set says which it is. Start there. `fair_coins.py` finds the
symmetries that fair coins make through affine steps, at any width.
"""
