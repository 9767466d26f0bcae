"""Proofs about every input and every measurement result: claims, clean wires and phases.

`driver.py` has the whole course. The user's `Requirements` become `Check`s on a machine that works on bits: by
`traced.py` where phases can be followed, and otherwise by `compiled.py`. `proving.py` runs that machine on variables
and puts what does not cancel to the provers.

No answer rests on that translation alone. A counter-example must fail again in a replay of the circuit, and a proof
must pass `self_check.py`.
"""
