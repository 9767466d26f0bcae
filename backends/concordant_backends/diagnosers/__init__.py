"""Symmetry diagnosers: does exchanging two labels of some wires leave the probability of every string as it is?

Where the history is affine, the inputs' marginals decide that: on qubits in `eastin.py`, and over GF(p) in `affine.py`.
Otherwise `exhaustive.py` tries every input of a small light cone, and `sat.py` asks a solver for one that differs.
Each answers with a proof or declines. Start with `concordant_core.interfaces.diagnosers`, and then `exhaustive.py`.
"""
