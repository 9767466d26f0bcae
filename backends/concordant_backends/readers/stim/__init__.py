"""Stim's circuit format, with exact probabilities and a line for each operation.

Start with `reader.py`, which has a method for each kind of instruction. `tape.py` writes `REPEAT` blocks out, and
`records.py` makes each measurement's record a classical bit. An `X_ERROR` before a qubit's first operation is its
initial mixture. Stim itself is needed only for the noiseless values of `detectors.py`.
"""
