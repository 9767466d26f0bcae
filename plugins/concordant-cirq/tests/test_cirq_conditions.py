import random
from collections import Counter

import cirq
import numpy as np
import pytest
import sympy

import concordant_core as cc
from concordant_cirq import ConcordantSampler, from_cirq

QUBITS, TRIT, MARK = cirq.LineQubit.range(3), cirq.LineQid(3, 3), cirq.LineQubit(4)
a, b = sympy.symbols("a b")
digit = sympy.IndexedBase("a")
CONDITIONS = [
    sympy.Eq(a, 2), a > b, a + 1 <= 2 * b, sympy.Ne(a % 3, b), a / 2 > b - 0.5, sympy.Eq(sympy.floor(a / 2), b), a - 1,
    sympy.Eq(abs(a - 3), b), sympy.Max(a, 2) > sympy.Min(b**2, 3), (a > 1) & ~sympy.Eq(b, 0) | (a < 1),
    sympy.Implies(a > 1, b > 0), sympy.Equivalent(a > 1, b > 0), sympy.ITE(a > 2, b > 0, b < 1),
    sympy.Xor(a > 0, b > 0),
    sympy.Xor(digit[0], digit[1]), sympy.Eq(digit[0] + digit[1], 1), cirq.KeyCondition(cirq.MeasurementKey("b")),
    cirq.BitMaskKeyCondition("a", bitmask=2), cirq.BitMaskKeyCondition("a", -1, 1, True, 5),
    cirq.BitMaskKeyCondition("a", index=0, target_value=3),
]  # fmt: skip


@pytest.mark.parametrize("condition", CONDITIONS, ids=str)
def test_each_condition_holds_where_cirq_says_so(condition):
    inputs = [QUBITS[0], TRIT, *QUBITS[1:]]
    if "a[" in str(condition):
        inputs = [*QUBITS[:2], TRIT, QUBITS[2]]
    circuit = cirq.Circuit(
        cirq.measure(*inputs[:2], key="a"),
        cirq.measure(*inputs[2:], key="b"),
        cirq.X(MARK).with_classical_controls(condition),
        cirq.measure(MARK, key="mark"),
    )
    expected = set()
    for digits in np.ndindex(cirq.qid_shape(inputs)):
        start = cirq.big_endian_digits_to_int([*digits, 0], base=cirq.qid_shape([*inputs, MARK]))
        found = cirq.Simulator().simulate(circuit, qubit_order=[*inputs, MARK], initial_state=start).measurements
        expected.add("".join(map(str, [*digits, *found["mark"]])))
    assert cc.compile(from_cirq(circuit, dict.fromkeys(inputs, "mixed"))).probabilities().keys() == expected


def dynamic(rng):
    operations = [cirq.H.on_each(QUBITS), cirq.measure(*QUBITS[:2], key="a"), cirq.measure(QUBITS[2], key="b")]
    for _ in range(8):
        first, second = rng.sample(QUBITS, 2)
        inner = cirq.FrozenCircuit(
            cirq.X(first).with_classical_controls(rng.choice(CONDITIONS)), cirq.CX(first, second)
        )
        action = rng.choice([cirq.X(first), cirq.CX(first, second), cirq.reset(first), cirq.CircuitOperation(inner)])
        again = rng.choice([cirq.measure(first, second, key="a", invert_mask=(True,)), cirq.measure(first, key="b")])
        operations.append(
            again
            if rng.random() < 0.3
            else action.with_classical_controls(*rng.sample(CONDITIONS, rng.choice([1, 1, 2])))
        )
    return cirq.Circuit(*operations, cirq.measure(*QUBITS, key="end"), strategy=cirq.InsertStrategy.NEW)


def outcomes(result):
    parts = [result.records[key].reshape(result.repetitions, -1) for key in sorted(result.records)]
    return Counter(map(tuple, np.hstack(parts).tolist()))


@pytest.mark.parametrize("seed", range(15))
def test_seeded_dynamic_circuits_agree_with_cirqs_simulator(seed):
    """Three fair bits decide everything, so there are eight records, and they are equally likely."""
    circuit = dynamic(random.Random(seed))
    ours = outcomes(ConcordantSampler(seed=1).run(circuit, repetitions=8000))
    assert ours.keys() == outcomes(cirq.Simulator(seed=1).run(circuit, repetitions=50)).keys()
    assert all(abs(count - 1000) < 150 for count in ours.values())


def test_scoped_keys_and_a_pauli_measurement():
    first, second, _ = QUBITS
    body = cirq.FrozenCircuit(
        cirq.X(first), cirq.measure(first, key="a"), cirq.X(second).with_classical_controls(sympy.Eq(a, 1))
    )
    circuit = cirq.Circuit(
        cirq.CircuitOperation(body, repetitions=3, use_repetition_ids=True),
        cirq.H(first),
        cirq.measure_single_paulistring(cirq.X(first) * cirq.Z(second), key="parity"),
    )
    assert ConcordantSampler().run(circuit, repetitions=2) == cirq.Simulator().run(circuit, repetitions=2)


@pytest.mark.parametrize(
    ("condition", "message"), [(sympy.sin(a) > 0, "sin"), (1 / a > 0, "Pow"), (digit[1] > 0, "1 digit")]
)
def test_other_conditions_are_refused_by_name(condition, message):
    with pytest.raises(cc.InputError, match=message):
        from_cirq(cirq.Circuit(cirq.measure(MARK, key="a"), cirq.X(MARK).with_classical_controls(condition)))
