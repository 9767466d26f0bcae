import math
import random
from fractions import Fraction

import pytest
from qiskit import transpile
from qiskit.synthesis import adder_qft_d00

import concordant_core as cc
from concordant_core._numbers.reading.parsing import quantity


@pytest.mark.parametrize(
    ("written", "half_turns"),
    [
        ("1.5707963267948966", Fraction(1, 2)),
        ("-2.0943951023931953", Fraction(-2, 3)),
        (math.pi / 2**47, Fraction(1, 2**47)),
        (math.pi * 2_796_203 / 2**22, Fraction(2_796_203, 2**22)),
        (-math.pi * 11_184_811 / 2**33, Fraction(-11_184_811, 2**33)),
        (math.pi / 2 + math.pi / 2**19 - math.pi / 2, Fraction(1, 2**19)),
        (math.pi / 2**33 - 3 * math.pi / 4, Fraction(1, 2**33) - Fraction(3, 4)),
    ],
)
def test_printed_multiples_of_pi_are_recognised_and_noted(written, half_turns):
    notes = []
    angle = quantity(written).angle(notes)
    assert (angle.radians, angle.half_turns, len(notes)) == (0, half_turns, 1)


@pytest.mark.parametrize("written", ["1.5708", "1.5707963267949", "1.5707963267958966", "0.3333333333333333"])
def test_other_decimals_are_the_rationals_they_spell(written):
    assert quantity(written).angle().radians == Fraction(written)


def test_random_angles_are_left_alone():
    rng = random.Random(1)
    for value in (rng.uniform(-7, 7) * 10 ** -rng.randrange(12) for _ in range(1000)):
        assert not quantity(value).angle().half_turns
        assert not quantity(f"{value:.14e}").angle().half_turns


@pytest.mark.parametrize("level", [1, 2])
def test_every_angle_of_a_transpiled_fourier_adder_is_recognised(level):
    adder = transpile(adder_qft_d00(32, kind="fixed"), basis_gates=["rz", "sx", "cx"], optimization_level=level)
    angles = {float(param) for instruction in adder.data for param in instruction.params}
    assert len(angles) > 30
    assert not [angle for angle in angles if quantity(angle).angle().radians]


def test_a_multiple_inside_a_function_is_noted():
    circuit = cc.Circuit(1).add("rx", 0, params=["pi*cos(1.0471975511965976)"])
    circuit.add_matrix([[1, 0], [0, "exp(i*0.7853981633974483)"]], 0)
    assert [note.split()[-1] for note in circuit.notes] == ["1/3*pi", "1/4*pi"]
