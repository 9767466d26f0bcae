import random
from itertools import product

from concordant_core._circuit.classical.formulas import ALWAYS, parse_formula, substitute
from tests.support.circuits import _formula


def test_a_formula_means_what_it_does_in_python():
    rng = random.Random(0)
    for _ in range(100):
        text = _formula(rng, 4, 4)
        formula, _ = parse_formula(text, [(4, 0)])
        for bits in product((0, 1), repeat=5):
            wanted = eval(text, {f"q{k}": bit for k, bit in enumerate(bits)}) & 1 and not bits[4]
            assert formula.holds(dict(enumerate(bits))) == wanted
            assert substitute(formula, {0: bits[0], 3: bits[3]}).holds(dict(enumerate(bits))) == wanted


def test_what_cancels_is_named_but_not_read():
    formula, named = parse_formula("q0 & q1 ^ q2 ^ q3 ^ q1 & q0")
    assert (formula.digits(), named) == ([2, 3], (0, 1, 2, 3))
    assert substitute(parse_formula("q0 & q1 ^ q2 ^ ~q1")[0], {0: 1, 2: 0}) == ALWAYS
