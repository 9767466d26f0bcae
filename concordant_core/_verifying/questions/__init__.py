"""From a machine and the requirements to a `Question`: can any run of the machine fail one of these checks?

A check is logic on the machine's bits, and names the requirements that it covers (`checks.py`), so that none is
reported as proved without one. There is a translation for each kind of machine: `from_operations.py`, which has the
phase, and `from_history.py`. Each also holds the provers' answer against the circuit. Start with `translation.py`.
"""
