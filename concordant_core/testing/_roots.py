"""The contract of algebraic numbers."""

from __future__ import annotations

from fractions import Fraction

from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core.interfaces.algebraic import RealRoot, sign_at
from concordant_core.testing._contract import Subject

# Irreducible polynomials and how many real roots each has. The last is Mignotte's: two roots 10^-14 apart.
_POLYNOMIALS = {
    (-3, 7): 1,
    (1, 0, 1): 0,
    (-2, 0, 1): 2,
    (-2, 0, 0, 1): 1,
    (1, -3, 0, 1): 3,
    (1, 0, -10, 0, 1): 4,
    (-3, 0, 10**30): 2,
    (-2, 40_000, -2 * 10**8, 0, 0, 1): 3,
}


def check_algebraic(backend: str | Backend, config: Config | None = None) -> None:
    """Check root isolation, refinement, sign, equality and arithmetic against known algebraic numbers."""
    subject = Subject("algebraic", backend, config)
    numbers = subject.create()

    def holds_root(root: RealRoot) -> bool:
        return root.low <= root.high and sign_at(root.polynomial, root.low) * sign_at(root.polynomial, root.high) <= 0

    for polynomial, count in _POLYNOMIALS.items():
        roots = numbers.roots(polynomial)
        subject.require(len(roots) == count, f"roots must find all {count} real roots", polynomial, roots)
        for k, root in enumerate(roots):
            subject.require(
                root.polynomial == polynomial and holds_root(root), "each interval must hold its root", root
            )
            subject.require(k == 0 or roots[k - 1].high <= root.low, "the intervals must be apart and in order", roots)
            narrow = numbers.refine(root, 200)
            inside = root.low <= narrow.low and narrow.high <= root.high and holds_root(narrow)
            subject.require(
                inside and (narrow.high - narrow.low) * 2**200 <= 1, "refine must narrow the interval", root
            )
            subject.require(numbers.sign(root) == (1 if narrow.low > 0 else -1), "sign must be the root's sign", root)
            matches = [numbers.equal(narrow, other) for other in roots]
            subject.require(matches == [j == k for j in range(count)], "equal must hold for the same root only", root)
    (minus_two, two), three = numbers.roots((-2, 0, 1)), numbers.roots((-3, 0, 1))[1]
    facts = {
        "sqrt(2) + sqrt(3)": (numbers.add(two, three), (1, 0, -10, 0, 1), 314),
        "sqrt(3) - sqrt(2)": (numbers.add(minus_two, three), (1, 0, -10, 0, 1), 31),
        "sqrt(2) - sqrt(2)": (numbers.add(two, minus_two), (0, 1), 0),
        "sqrt(2) + 1/2": (numbers.add(two, RealRoot.rational(Fraction(1, 2))), (-7, -4, 4), 191),
        "-sqrt(2) * sqrt(3)": (numbers.multiply(minus_two, three), (-6, 0, 1), -245),
        "sqrt(2) * sqrt(2)": (numbers.multiply(two, two), (-2, 1), 200),
        "1 / -sqrt(2)": (numbers.inverse(minus_two), (-1, 0, 2), -71),
    }
    for name, (root, polynomial, hundredths) in facts.items():
        subject.require(
            root.polynomial == polynomial and holds_root(root), f"{name} has the minimal polynomial {polynomial}", root
        )
        subject.require(
            numbers.refine(root, 30).low * 100 // 1 == hundredths, f"{name} is another root of that polynomial", root
        )
    subject.require(numbers.sign(RealRoot.rational(0)) == 0, "the sign of zero is 0")
