"""The exact gates and channels that other libraries' floats are a rounding of.

Floats only propose: each entry is matched with a simple exact number, and the result must then be exactly unitary, or
exactly preserve the trace. Otherwise the input is refused. Start with `gates.py`, on which `channels.py` builds.
"""
