"""A second opinion: trajectories followed through the circuit's own operations, and judged on whole numbers.

It confirms each counter-example and tests each proof, so it imports nothing that a proof is made with. `replay.py` has
many runs on bits, and `judging.py` their phases. `state_replay.py` has one run with its amplitudes, through any gates,
and `state_judging.py` its phase. `runs.py` judges claims and wires for both, and `blame.py` finds the line at which a
trajectory goes wrong. Start with `replay.py`.
"""
