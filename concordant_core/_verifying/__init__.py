"""Proofs about every input and every measurement result: claims, clean wires and phases.

The circuit becomes a *machine*, a straight run of instructions on bits (`machines`). Two circuits are first joined
into one (`comparing`). The user's `requirements.py`
become checks on those bits, and the two together are a *question*: can any run fail a check (`questions`)? The machine
is run once on variables, and what does not cancel goes to the provers (`proving`).

No answer rests on that translation alone. A counter-example must fail again when the circuit's own operations are
followed (`replaying`), and a proof must pass `self_check.py`. Start with `driver.py`, which has the whole course.
"""
