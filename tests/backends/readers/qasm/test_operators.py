"""Typed expressions, against the specification's rules, NumPy's fixed-width integers and Braket's interpreter."""

import random

import numpy as np
import pytest

import concordant_core as cc
from tests.backends.readers.qasm.support import (
    braket_variables,
    outcomes,
)
from tests.support.paths import QASM3


def value_of(declarations, expression, width):
    text = f"{QASM3}qubit q; bit[{width}] out; bit m; {declarations} out = bit[{width}]({expression}); m = measure q;"
    ((digits, _),) = outcomes(text).items()
    return int(digits[:width][::-1], 2)


ANGLES = "angle[4] a = 5 * (pi / 8); angle[4] b = pi / 4; uint[4] three = 3;"


@pytest.mark.parametrize(
    ("declarations", "expression", "value"),
    [
        ('bit[4] a = "0110";', "~a", 0b1001),
        ('bit[4] a = "0110";', "(a << 2) == 8", 1),
        ('bit[4] a = "0011";', "rotr(a, 1) | rotl(a, 5)", 0b1111),
        ('bit[4] a = "0111";', "popcount(a) + a[0] + a[1]", 5),
        ('bit[4] a = "1110";', "int[4](a) == -2 && int(a) == 14", 1),
        ("uint[4] a = 12; a[0:1] = 1; a[-1] = false;", "a", 5),
        ("const uint[2] a = 6;", "a", 2),
        ("uint[2] a = 3;", "a + a", 2),
        ("uint[2] a = 3;", "a + 1", 4),
        ("uint[2] a = 3; a += 1;", "a", 0),
        ("int[4] a = 7; a += 1;", "a == -8", 1),
        ("int a = -7;", "a / 2 == -3 && a % 2 == -1 && mod(a, -2) == -1", 1),
        (ANGLES, "a + a + a + a", 4),
        (ANGLES, "b - a", 13),
        (ANGLES, "-b", 14),
        (ANGLES, "a / three", 1),
        (ANGLES, "three * a + b", 1),
        (ANGLES, "a / b", 2),
        (ANGLES, "a << 2", 4),
        (ANGLES, "a + 3 * pi / 2", 1),
        (ANGLES, "a == 5 * pi / 8 && a > b && a < pi", 1),
        (ANGLES, "angle[4](angle[3](a))", 4),
        (ANGLES, "angle[4](angle[3](a + b))", 8),
        (ANGLES, "angle[4](angle[6](a) / 2 * 2)", 5),
        ("angle[4] a = 3 * pi / 16;", "a", 2),
        ("angle[4] a = -1.0;", "a", 13),
        ("angle[4] a = 0.19634954084936207;", "a", 0),
        ("angle a = -pi / 2;", "a == 3 * pi / 2 && a + a == pi", 1),
        ("float a = 7;", "int(a / 2) + int(floor(-a / 2)) + int(ceiling(pi))", 3),
        ("", "mod(7.5, 2) == 1.5 && mod(5 * pi, 2 * pi) == pi && pow(2, 3) == 8", 1),
        ("", "log(euler) == 1 && 2.7 < euler && int(100 * pi) == 314", 1),
        ("", "arccos(0.5) == pi / 3 && arctan(-1) == -pi / 4 && real((1 + 2im) ** 2) == -3", 1),
        ("int n = 0; for uint[2] i in [2:5] n += i;", "n", 6),
        ("float t = 0; for float x in {1, 3} t += x / 2;", "int(t)", 2),
    ],
)
def test_a_value_is_what_the_specification_says(declarations, expression, value):
    assert value_of(declarations, expression, 4) == value


def test_a_sum_that_does_not_wrap_is_noted_only_where_that_shows():
    start = QASM3 + "qubit q; uint[2] a = 3;"
    assert "wraps only when" in cc.loads(start + "if (a + 1 == 0) x q;").notes[0]
    assert not cc.loads(start + "if (a - 1 == 0) x q; a = a + 1;").notes


def random_expression(rng, depth):
    """Its text, and the function of two fixed-width integers that it is."""
    if not depth:
        return rng.choice([("a", lambda a, b: a), ("b", lambda a, b: b)])
    (x, f), (y, g), k = random_expression(rng, depth - 1), random_expression(rng, depth - 1), rng.randrange(1, 7)
    return rng.choice(
        [
            (f"({x} + {y})", lambda a, b: f(a, b) + g(a, b)),
            (f"({x} - {y})", lambda a, b: f(a, b) - g(a, b)),
            (f"({x} * {y})", lambda a, b: f(a, b) * g(a, b)),
            (f"({x} & ~{y})", lambda a, b: f(a, b) & ~g(a, b)),
            (f"({x} | {y} << {k})", lambda a, b: f(a, b) | g(a, b) << k),
            (f"(-{x} ^ {y} >> {k})", lambda a, b: -f(a, b) ^ g(a, b) >> k),
            (f"({x} >> ({y} & 3))", lambda a, b: f(a, b) >> (g(a, b) & 3)),
            (f"T({x} % {k})", lambda a, b: np.fmod(f(a, b), k)),
            (f"T({x} / {k})", lambda a, b: (f(a, b) - np.fmod(f(a, b), k)) // k),
            (f"T({x} < {y})", lambda a, b: (f(a, b) < g(a, b)).astype(a.dtype)),
        ]
    )


@pytest.mark.parametrize("seed", range(30))
def test_sized_integers_are_numpys_whether_constant_or_measured(seed):
    rng, kind = random.Random(seed), ["int", "uint"][seed % 2]
    (text, function), sized = random_expression(rng, 3), f"{kind}[8]"
    start = f"{QASM3}qubit[16] q; bit[16] c; bit[8] out; c = measure q;"
    end = f"out = bit[8]({text.replace('T', sized)});"
    measured = cc.loads(f"{start} {sized} a = c[0:7]; {sized} b = c[8:15]; {end}", initial="mixed")
    shots = cc.compile(measured).sample(40, seed=seed).array()
    a, b, out = np.packbits(shots.astype(np.uint8), axis=1, bitorder="little").view(f"{kind}8").T
    assert (out == function(a, b)).all()
    constants = f"{sized} a = {a[0]}; {sized} b = {b[0]};"
    assert value_of(constants, text.replace("T", sized), 8) == int(out[0]) % 256


@pytest.mark.parametrize("seed", range(10))
def test_assignments_wrap_as_in_braket(seed):
    rng, types = random.Random(seed), {"a": "int[5]", "b": "uint[3]", "c": "uint[6]", "d": "int[2]"}
    text = "".join(f"{kind} {name} = {rng.randrange(70)};" for name, kind in types.items())
    for _ in range(8):
        text += f"{rng.choice('abcd')} = {rng.choice('abcd')} {rng.choice('+-*')} {rng.randrange(40)};"
    expected = braket_variables("OPENQASM 3.0;" + text, types)
    assert value_of(
        text.replace("c", "e"), " && ".join(f"{n} == {v}" for n, v in zip("abed", expected, strict=True)), 1
    )
