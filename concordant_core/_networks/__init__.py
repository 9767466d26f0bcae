"""Functions of all the inputs and coins at once, and questions about them for the provers.

A *network* is logic in which what is uncomputed is the node that it began as, and each node has its values on some
random runs (`sampled_network.py`). A phase is a sum of angles on its nodes, kept in parts that can cancel one by one
(`phases.py`, `rewriting.py`). Samples only suggest that a function is 0. The provers of a `panel.py` must show it.
"""
