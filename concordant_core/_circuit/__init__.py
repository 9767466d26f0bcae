"""The circuit model, which every reader and converter builds and every later stage reads.

A circuit is a product state and a list of operations. An operation is an action on some qudits, under conditions on
classical bits. `quantum` has the gates, channels and states, and `classical` the logic on bits. `storage` keeps the
operations as rows of integers, and `from_floats` finds the exact gates behind other libraries' matrices. Input is
checked on its way in, so later stages take it as valid. Start with `circuit.py` and `operations.py`.
"""
