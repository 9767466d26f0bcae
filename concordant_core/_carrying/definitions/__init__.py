"""Definitions: a wide gate that a file defines by many small ones, and calls many times.

Its body may have discord throughout and still come to a permutation with phases. That is worked out once
(`_following/definitions.py`), and the circuit is compiled with one gate for each call. It has the same state, so
nothing is lost but the verdict, which comes from the circuit as written. `way.py` has the rewriting and its report.
"""
