"""The classical half of a concordant state: random labels on wires, pushed through reversible steps.

A history only grows, its inputs are independent, and each step permutes labels. So a trajectory is exactly as likely
as its inputs. Start with `history.py` and `steps.py`. `lanes.py` runs many trajectories at once in Python's integers.
`draws.py` turns a distribution into biased coins, and `lowering.py` a whole history into coins and bit flips, which
samplers get as a plan and counters as a `netlist.py`. The order of the coins decides the shots of stored programs.
"""
