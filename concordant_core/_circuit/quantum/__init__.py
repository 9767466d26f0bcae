"""Gates, channels, initial states and observables, all with exact entries.

A gate is a small matrix that is unitary up to a factor, so it needs no square root, and its controls stay outside the
matrix, so any number of them is cheap. Gates and channels compare by identity, and are cached so that a repeat is the
same object. Start with `gates.py`. `library.py` and `channels.py` have the tables that readers and the manual share.
"""
