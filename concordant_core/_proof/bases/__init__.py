"""The product basis that diagonalises some operators, or the proof that there is none (the paper's corollary III.3).

There is one just if, on each qudit, the operators' blocks commute. `finding.py` turns a gate's classes into projectors
on the states of `families.py`, asks the finder backend, and checks its answer by one product. `spaces.py` orders the
vectors by their entries, so every backend gives the same labels. `densities.py` does the same job for a channel, and
`clashes.py` finds two blocks that do not commute, with no help from the finder. Start with `finding.py`.
"""
