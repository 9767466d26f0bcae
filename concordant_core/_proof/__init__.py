"""The proof that a circuit stays concordant, one operation at a time, and the evidence where it does not.

A pass keeps the state as the paper does (arXiv:1507.07196, section III): a basis for each qudit, and a history of
permutations of the labels. Most gates take the basis states to another product basis, and `direct` settles those.
For the others, `symmetries` finds the classes of labels that are equally likely, and `bases` finds the product basis
of their projectors. Where noise has discarded labels, `hidden` stands in for `symmetries`. `promise` is the paper's own
procedure, which never looks at the state.

After every operation that is proved, the register holds the exact state. What cannot be proved is a `Failure`, and
goes to the `Way` of carrying on that the caller chose. Start with `passes.py`, and then `steps/gates.py`.
"""
