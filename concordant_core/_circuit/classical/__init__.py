"""Classical values: the expressions that a user writes, and the logic that they become.

Conditions, assignments, events and claims are all an `Expression` (`expressions.py`), an integer that never wraps.
`arithmetic.py` turns one into `Logic`, a graph of AND and XOR nodes, and `formulas.py` does so for a phase oracle.
Whatever samples, counts or proves sees only that graph. Start with `logic.py`, which also has its builder.
"""
