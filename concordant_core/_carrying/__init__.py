"""Carrying on: getting the outcomes of a circuit after the proof has stopped, at discord or at a limit.

Each folder is one *way*, whole, and a reader can skip the others: `definitions`, `windows`, `rounded`, `pulled_back`,
`steered` and `tail`. A way either rewrites the circuit into one with the same outcomes, or is a link in a chain
(`chain.py`) that holds the qudits which are not classical until they are again. A *route* is a rewriting and a chain.

Whichever route gets to the end, its state has the circuit's outcomes, exactly or within a stated bound, and the verdict
stays that of the circuit as written. Start at `driver.py`, which tries the routes in turn.
"""
