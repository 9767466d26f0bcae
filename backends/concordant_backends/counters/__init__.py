"""Exact probabilities of the labels at the end of a history.

The problem is #P-hard, so each counter suits one kind of history. It answers exactly or declines, by a budget of work
and never by the clock. `enumerate` tries every input; start there. `affine` takes histories of CNOTs and the like. The
others work on the Boolean graph of `graphs.py`: `walsh` pulls parities back through it, `sweep` pushes a law forwards,
`contract` sums its nodes out in any order, and `bdd` builds decision diagrams. `factors.py` and `weights.py` are
shared, `tables.py` serves `sweep`, and `orders.py` serves `bdd`.
"""
