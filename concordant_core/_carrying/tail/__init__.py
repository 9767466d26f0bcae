"""A tail: the rest of the circuit, left whole to sampling time.

Whatever is not plainly classical is written down as instructions (`writer.py`), and nothing is multiplied out, so a
tail loses nothing and takes any operation. Its price is the amplitudes that `_simulator` must later hold at once.
Start at `start.py`, which chooses where a tail begins and works out that price.
"""
