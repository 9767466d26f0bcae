"""Bases of one qudit, and pure states of a few.

No vector is normalised, so no square root is taken, and a state is known only up to a factor. `bases.py` keeps one
object for each basis that a pass meets, which makes a repeated gate one look-up; start there. `columns.py` applies
gates to sparse states and factors them. `ensembles.py` has a state for each label of some wires, as a window needs.
`turned.py` keeps a qubit's basis as a product of gates where its entries would be too long.
"""
