"""Exact matrices and their eigenspaces, computed by the field and algebraic-number backends.

Every field is Q(θ, i) with θ real, so conjugation is trivial and a Hermitian matrix's eigenvalues are real roots.
`tower.py` grows the fields of a run as their numbers turn up, which the paper's lemma IV.3 leaves out. A `Matrix` hides
which store holds it: integers over Q(i), a backend's matrix over a larger field, or `sparse.py` where no small field
has its entries. Its value is the same in each. Start with `algebra.py` and `matrices.py`. `fields.py` and `roots.py`
say what the backends must do.
"""
