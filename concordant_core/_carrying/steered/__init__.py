"""Steered qubits: a qubit is `|0> + exp(iφ)|1>`, and φ depends on many labels, as in Fourier arithmetic.

A window would list every case. Here φ stays a polynomial in the labels for as long as the gates only permute basis
states and give them phases, which is a sum over paths (`paths.py`) and is exact. At any other gate φ is added up on
fresh wires (`accumulators.py`), and the next way gets one small gate for each bit of the sum that can vary.

Start at `way.py`.
"""
