"""The pulled-back measurement: coherence that no outcome can see, at any width.

An outcome's probability is the mean of an operator, its effect. At the end the effects are diagonal in the measured
basis, like a state whose labels are all distinct. While the inverse gates keep them diagonal in some basis of a qudit,
measuring the qudit in that basis and forgetting the result changes nothing. The earliest such place is its *cut*.

`backwards.py` finds the cuts, in the Heisenberg picture. Start at `cuts.py`, which puts a measurement at each. The new
circuit has the same outcomes, but not the same final state.
"""
