"""From a program to the plan that draws its shots.

The history is lowered to coins and flips of bits, cut down to what the outcome depends on, and laid out on as few rows
as are in use at once. No probability is rounded: a coin compares random words with as many binary digits of its bias
as it needs. The order of the coins decides which shots a seed gives, and so must never change for a stored program.

Start at `planning.py`. `enclosures.py` and `tails.py` add what was left to sampling time, with `_simulator`.
"""
