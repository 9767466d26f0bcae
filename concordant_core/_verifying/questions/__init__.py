"""From a machine and the requirements to a `Question`: can any run of the machine fail one of these checks?

A check is logic on the machine's bits, and names the requirements that it covers (`checks.py`), so that none is
reported as proved without one. `translation.py` makes the question, and is the place to start. Its two kinds differ in
the replay that they hold the provers' answer against: on bits in `from_operations.py`, and on amplitudes in
`from_following.py`. A run that fails there becomes a counter-example (`counterexamples.py`).
"""
