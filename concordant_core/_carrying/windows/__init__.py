"""Windows: discord on a few qudits at a time (section V of arXiv:1507.07196).

A gate that the proof cannot take acts on a *block* of qudits, which has one exact pure state for each label that can
occur. Later gates act on those states, and a qudit leaves once it factors out in some basis. So the whole state is
always the history's mixture of products of basis states and block states, exactly.

Start at `way.py`, and then `blocks.py`. `fused.py`, `postponed.py` and `outside_controls.py` are links before the
windows that spare them work, and `schedule.py` orders the gates so that blocks stay small.
"""
