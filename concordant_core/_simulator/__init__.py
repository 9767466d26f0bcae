"""The one simulator of states, for the few qudits that are not classical: in a tail, a postponed or a rounded block.

A `Walk` takes many *cases* through a list of instructions. A case has a label on each wire, and a row of a `Store`,
which holds its state. Two choices are made apart from each other:

- **The numbers.** `fixed_point` has vectors and density matrices with a proved error, and `exact.py` sparse vectors
  with none. A further kind of state is a further `Store`.
- **What to do at a branch,** where a measurement, a coin or a channel has several results. `every_branch.py` follows
  them all, which gives a distribution. `one_branch.py` draws one for each shot.

States are never normalised, so a state's weight is the probability of its branch. Start at `walk.py`.
"""
