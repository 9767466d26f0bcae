"""A second opinion: trajectories followed through the circuit's own operations, and judged on whole numbers.

It confirms each counter-example and tests each proof, so it imports nothing from `machines`, `questions` or `proving`.
Start with `replay.py`. `runs.py` judges claims and clean wires, `judging.py` adds the phase, and `blame.py` finds the
line at which a trajectory goes wrong.
"""
