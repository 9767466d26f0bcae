"""Local-basis finders: from projectors on several qudits to the product basis that diagonalises them.

A finder gives only the local projectors that all such bases share, the paper's X_k-unique basis, so every finder gives
the same program. `slices.py` splits each qudit's space by the blocks of the projectors; start there. `lbf.py` solves
the paper's local-basis equations (arXiv:1507.07196, figure 1(ii)).
"""
