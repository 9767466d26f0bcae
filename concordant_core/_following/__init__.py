"""Following every input at once through any gates, with its phase.

Each label is a function of the inputs, in one network of logic. The state is always a phase times a product: of qudits
that hold their labels in Z, and of *blocks*. A block has a few qudits, and a *table* with their state for each value of
a few *wires*, which are labels from earlier on. A gate acts on a table (`tables.py`), and then whatever factors out is
taken apart (`splitting.py`). Where that leaves a basis state, the table has become a new label and terms of the phase
(`polynomials.py`, `ledger.py`). Tables do not know their wires, so each step is worked out once for all the Toffolis.

A qubit whose table grows too long is *steered* (`steering.py`): its label becomes a variable that is summed over. It is
classical again once the provers show that the sum has one term. A result of a measurement is a coin.

Every step is an identity, or with rounded angles has a proved error (`numbers.py`). Start with `gates.py`.
`definitions.py`, `cancelling.py` and `fusing.py` leave fewer gates to follow.
"""
