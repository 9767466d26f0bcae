"""Ruling out most sums of projectors at once, by their images modulo a prime.

Where a projector has a product basis, any two combinations of its blocks on a qudit commute. An entry of that
commutator is a quadratic form in the projector's choice of states. Reducing it modulo a prime, with i taken to a root
of -1, respects sums and products. So an image that is not zero proves that there is no basis.
"""

from __future__ import annotations

import random
from functools import cache
from math import prod
from operator import add, mul

from concordant_core._numbers.gaussian.rationals import Gaussians

# A prime that is 1 modulo 4, and modulo which 3 is no square.
_PRIME = 998_244_353
_I = pow(3, (_PRIME - 1) // 4, _PRIME)


@cache
def _mixers(count: int, seed: int) -> list[int]:
    return random.Random(seed).sample(range(_PRIME), count)


def commutator_images(states: Gaussians, dims: tuple[int, ...]) -> list[int] | None:
    """For each set of the matrix's columns, as a mask, the image of the form. `None` if the prime divides a length."""
    size, (real, imag, _) = prod(dims), states
    kets = [[(a + _I * b) % _PRIME for a, b in zip(real[x::size], imag[x::size], strict=True)] for x in range(size)]
    bras = [[(a - _I * b) % _PRIME for a, b in zip(real[x::size], imag[x::size], strict=True)] for x in range(size)]
    lengths = [sum(map(mul, ket, bra)) % _PRIME for ket, bra in zip(kets, bras, strict=True)]
    if not all(lengths):
        return None
    inverses = [pow(length, -1, _PRIME) for length in lengths]
    kets = [[x * inverse % _PRIME for x in ket] for ket, inverse in zip(kets, inverses, strict=True)]
    # The form at (x, y) is the product of `left[x]` and `right[y]`.
    left: list[list[int]] = [[] for _ in range(size)]
    right: list[list[int]] = [[] for _ in range(size)]
    for qudit, dimension in enumerate(dims):
        stride = prod(dims[qudit + 1 :])
        fibres = [[k for k in range(size) if k // stride % dimension == j] for j in range(dimension)]
        mixers = [_mixers(size, 6 * qudit + k) for k in range(6)]
        for x in range(size):
            # Two combinations of the state's blocks, |a><b| and |c><d|, and the commutator's entry between u and v.
            ket, bra = ([[vector[k] for k in fibre] for fibre in fibres] for vector in (kets[x], bras[x]))
            a, b, c, d = (
                [sum(map(mul, m, part)) for part in parts]
                for m, parts in zip(mixers, (ket, bra, ket, bra), strict=False)
            )
            ua, bv, uc, dv = (sum(map(mul, mixers[4 + k % 2], vector)) for k, vector in enumerate((a, b, c, d)))
            left[x] += [ua * t % _PRIME for t in b] + [-bv * t % _PRIME for t in a]
            right[x] += [dv * t % _PRIME for t in c] + [uc * t % _PRIME for t in d]
    form = [[sum(map(mul, row, column)) for column in right] for row in left]
    images = [0]
    for x in range(size):
        added = [form[x][x]]
        for y in range(x):
            both = form[x][y] + form[y][x]
            added += [value + both for value in added]
        images += list(map(add, images, added))
    return [image % _PRIME for image in images]
