"""From a question to a trajectory that fails it, or to a proof that none does.

`screen_then_prove.py` first has the provers try random trajectories. Then `unfolding.py` runs the machine once on
variables, into a network in which constants are gone and what is uncomputed is the node that it began as. The phase is
kept beside it. `proof.py` puts what is left to the provers.

Random samples only suggest that two nodes are equal: they are merged once that is proved. `trials.py` picks the
trajectories on which a finished proof is checked. Start with `screen_then_prove.py`.
"""
