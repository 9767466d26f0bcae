"""Rounded blocks: windows that miss closing only because a synthesiser rounded its angles.

Such a block's states are kept in fixed point (`states.py`). Where they are within the tolerance of states from which
qudits can leave (`snapping.py`), they are replaced by those. Each replacement is a change of the whole state by at most
the largest distance of any one state, and later operations magnify none, so the sum bounds the outcomes' total
variation. Start at `way.py`, which keeps that sum.
"""
