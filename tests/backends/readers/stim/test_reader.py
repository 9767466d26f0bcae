import random
from fractions import Fraction

import numpy as np
import pytest
import stim

import concordant_core as cc
from tests.support import dense
from tests.support.reading import assert_refused, outcomes, scanned_runs

NOISELESS = [
    "H {0}",
    "S {0}",
    "CX {0} {1}",
    "ISWAP {0} {1}",
    "MX !{0}",
    "MRY {0}",
    "RX {0}",
    "CZ {0} rec[-1]",
    "YCZ {0} rec[-1]",
    "SPP_DAG !X{0}*Y{1}",
    "SPP X{0}*Y{0}*Z{0}*Y{1}*Z{1}",
    "MPP Y{0}*!Z{1}*X{2}",
    "MXX {0} !{1}",
    "MYY {0} {1}",
    "MZZ {0} {1}",
    "MPAD 1",
    "CX sweep[3] {0} {1} {2}",
]


def assert_like_stim(text):
    rows, counts = np.unique(stim.Circuit(text).compile_sampler(seed=1).sample(20_000), axis=0, return_counts=True)
    theirs = {"".join(map(str, row * 1)): int(n) for row, n in zip(rows, counts, strict=True)}
    dense.assert_sampled_from(theirs, outcomes(text))


def random_lines(rng, menu, count):
    return "\n".join(rng.choice(menu).format(*rng.sample(range(3), 3)) for _ in range(count))


@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_have_stims_outcomes(seed):
    body = random_lines(random.Random(seed), NOISELESS, 4)
    assert_like_stim(f"X_ERROR(0.125) 0 1 1\nM 0\nREPEAT 2 {{\n{body}\n}}\nM 1 2")


def test_every_instruction_that_stim_has_is_known():
    for name in (alias for gate in stim.gate_data().values() for alias in gate.aliases):
        assert cc.Config().create("reader", "stim").recognises(name), name


def test_a_leading_reset_resets():
    assert outcomes("R 0\nX_ERROR(0.25) 0\nM 0 1", {"all": 1}) == {"01": Fraction(3, 4), "11": Fraction(1, 4)}


def test_flips_after_leading_resets_are_proved_as_an_initial_mixture_is():
    body = "X_ERROR(0.5) 0 1\nX_ERROR(0.25) 2\nH 0\nCX 0 1\nM 0 1 2"
    plain, after_resets = (cc.compile(cc.loads(text)) for text in (body, f"R 0 1 2\nX 2\nX 2\n{body}"))
    assert after_resets.probabilities() == plain.probabilities()
    assert after_resets.report.methods["eastin"] == plain.report.methods["eastin"] == 1


def test_a_bit_flip_before_any_operation_is_the_initial_mixture():
    circuit = cc.loads("H 0\nX_ERROR(0.25) 0 1 1")
    assert [state.probs[1] for state in circuit.initial] == [0, Fraction(3, 8)]
    assert [(operation.action.name, operation.qudits) for operation in circuit.operations][1:] == [("X_ERROR", (0,))]


def test_padding_and_tags():
    assert outcomes("X[a#b] 0 # c[d]\nMPAD 1 0\nM[t] !0 0") == {"1001": 1}
    assert outcomes("MPAD 0 1\nX 0") == outcomes("MPAD 0 1") == {"01": 1}


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("S[T] 0", "'[T]'"),
        ("CX sweep[0] 0", "sweep bits are 0"),
        ("I_ERROR(0.1) 0", "does nothing"),
        ("MZZ 0 1", "gates"),
    ],
)
def test_what_might_mean_more_gets_one_note(line, note):
    (found,) = cc.loads(f"H 0\n{line}\n{line}").notes
    assert found.startswith("line 2: ")
    assert note in found


def described(circuit):
    return [(action.name, vars(action).get("bit"), qubits, when) for action, qubits, _, when in circuit.operations]


@pytest.mark.parametrize("seed", range(10))
def test_nested_blocks_are_what_stim_flattens_them_to(seed):
    rng, menu = random.Random(seed), ["H {0}", "CX {0} {1}", "MR {0} {1}", "CX rec[-1] {0}", "DEPOLARIZE1(0.5) {0}"]

    def block(depth):
        parts = [block(depth - 1) if depth and rng.random() < 0.6 else random_lines(rng, menu, 1) for _ in range(3)]
        return f"REPEAT {rng.randint(1, 3)} {{\n" + "\n".join(parts) + "\n}"

    text = f"M 0\n{block(2)}\nM 1"
    assert described(cc.loads(text)) == described(cc.loads(str(stim.Circuit(text).flattened())))


@pytest.mark.parametrize("seed", range(5))
def test_the_scanner_reads_what_the_parser_does(seed):
    menu = [*NOISELESS[:11], "cx {0} {1} {1} {2}", "R {0} 7", "PAULI_CHANNEL_1(0.1, 0, 0.2) {0} {1}", "H[a b] {0}"]
    menu += ["X_ERROR(0.5) {0} 7 8", "TICK", "H[c] {0}", "H {0} # {1}", "DETECTOR(1, 2) rec[-1]"]
    rng = random.Random(seed)
    head = f"M 0\n{random_lines(rng, menu, 100)}\nREPEAT 20 {{\n{random_lines(rng, menu, 50)}\n}}\n"
    for tail in ("H 9\n", "CX 0 0\n", "CX 0 1 2\n", "H 99999999\n", "Z_ERROR(2) 0\n"):
        assert scanned_runs(head + tail) > 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("CX 0 1 2", "even number"),
        ("CX rec[-1] 0", "not among the 0 measurements"),
        ("CX 0 sweep[0]", "not supported here"),
        ("H(0.1) 0", "takes 0 argument"),
        ("T 0", "'T' is not supported"),
        ("MPAD 2", "0 and 1"),
        ("MPP X0*Z0", "not Hermitian"),
        ("MZZ 0 0", "repeated"),
        ("TICK 0", "no targets"),
        ("DEPOLARIZE1 0", "takes 1 argument"),
        ("M(1.5) 0", "not a probability"),
        ("PAULI_CHANNEL_1(0.5, 0.5, 0.5) 0", "more than 1"),
        ("E(0.1) 0", "not a Pauli target"),
        ("ELSE_CORRELATED_ERROR(0.1) X0", "straight after E"),
        ("}", "closes nothing"),
        ("REPEAT 2 {}}", "closes nothing"),
        ("REPEAT 2 { X 0 }", "put it on the next"),
        ("REPEAT 00 {", "positive count"),
        ("PAULI_CHANNEL_1(0.5, 0.5, 0.00000011) 0", "more than 1"),
    ],
)
def test_faults_are_named_with_their_line(text, message):
    assert_refused(f"H 0\n{text}", 2, message)


@pytest.mark.parametrize("seed", range(10))
def test_braces_stand_wherever_stim_takes_them(seed):
    rng = random.Random(seed)
    openings = ["REPEAT 2 {", "repeat 03{", "REPEAT[{#] 2\t{ ", "REPEAT 2 { # }\n", "REPEAT() 1 {"]
    closings = ["}", " } ", "}#{\n", "}\r\n"]
    lines = ["X 0\n", "M[}#] 1 # }\n", "CX 0 1\n", "H 1\n"]

    def block(depth):
        parts = (
            block(depth - 1) if depth and rng.random() < 0.6 else rng.choice(lines) for _ in range(rng.randrange(4))
        )
        return rng.choice(openings) + "".join(parts) + rng.choice(closings)

    text = f"{block(3)}{block(3)}M 0\n"
    assert described(cc.loads(text)) == described(cc.loads(str(stim.Circuit(text).flattened())))
    assert scanned_runs(text + "H 0\n" * 99)
