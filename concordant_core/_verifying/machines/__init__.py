"""From a circuit to a `Machine`: instructions on bits whose runs are the circuit's trajectories.

Where every gate takes basis states to basis states, `lowering.py` translates the operations one by one, with their
phases. Each kind of operation is written once (`templates.py`) and copied wherever it occurs (`assembling.py`). Any
other circuit is compiled, and `outcomes.py` makes the machine from its history, which has no phases.

Either machine can end with just the values that the circuit can, however unlikely. Start with `lowering.py`.
"""
