"""The state that a pass has reached: the paper's `L diag(p) L†`, with p given by a history.

Start with `register.py`, which has each qudit's basis and the wire that holds its label. The history only ever has
independent inputs and reversible steps, so `coins.py` writes a random change as new inputs on hidden wires.
`linear_forms.py` tells which wires are known to hold equal labels.
"""
