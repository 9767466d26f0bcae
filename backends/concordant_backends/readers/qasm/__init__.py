"""OpenQASM 2 and 3, which are run as they are read.

Loops are unrolled, calls are inlined, and each arm of a choice is put under its conditions. A variable takes classical
bits only while it depends on a measurement. Start with `readers.py`, which feeds the statements of `parser.py` to
`interpreter.py`. That works out expressions in `evaluation.py`, expands gates in `calls.py`, keeps variables in
`memory.py` and adds operations in `timeline.py`. `plain.py` says what the scanner may take.
"""
