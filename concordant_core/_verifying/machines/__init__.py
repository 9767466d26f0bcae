"""From a circuit to a `Machine`: instructions on bits whose runs are the circuit's trajectories, with their phases.

Where every gate takes basis states to basis states, `lowering.py` translates the operations in bulk. Each kind of
operation is written once (`templates.py`) and copied wherever it occurs (`assembling.py`). Any other circuit is
followed through its superpositions (`follower.py`), and `from_network.py` writes out the functions that this finds.

Either machine can end with every value that the circuit can, however unlikely. Start with `lowering.py`.
"""
