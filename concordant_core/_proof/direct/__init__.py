"""The direct step: a gate that takes the basis states that can occur into one product basis only permutes labels.

The step looks at the qudits' bases and constant labels, and never at the history, so its result holds wherever those
recur. Start with `moves.py`, which sets the controls aside and follows each basis state. `dense.py` gives the same
move sooner for a dense matrix. `permutations.py` picks a cheap permutation where several would do, and `oracles.py`
cuts a phase oracle into small gates.
"""
