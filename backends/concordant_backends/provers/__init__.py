"""Provers: each settles some of what `verify` asks, and declines the rest.

`random_inputs.py` runs the machine on many trajectories, and can only find a fault. The others get logic and ask if an
output can be 1: as polynomials over GF(2) (`polynomials.py`), as decision diagrams (`diagrams.py`), or with a SAT
solver (`sweeping.py`). An output is called impossible only with a proof, and budgets count work, never time.
Start with `concordant_core.interfaces.provers`, and then `diagrams.py`.
"""
