import gzip
import random
from fractions import Fraction

import numpy as np
import pytest
import stim

import concordant_core as cc
from concordant_core import testing
from tests.support import dense, fuzzing
from tests.support.paths import DATA

HALF, QUARTER, EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)
EXPECTED = {
    "native": {"1001": 3 * EIGHTH, "1011": 3 * EIGHTH, "1110": EIGHTH, "1120": EIGHTH},
    "qasm2": {"010": 1},
    "qasm3": {"010": 1},
    "qc": {"1000": HALF, "1111": HALF},
    "real": {"0001": HALF, "1000": HALF},
    "stim": {"001": 3 * QUARTER, "110": QUARTER},
}
SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "a code page in a comment": lambda text: text.replace("A ", "é… ", 1).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 4).encode(),
    "tabs and blank lines": lambda text: text.replace("\n", " \t\n\n\t").replace(" = ", "\t=\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def sample(reader):
    return (DATA / f"formats/sample.{fuzzing.SAMPLES[reader]}").read_text(encoding="utf-8")


def outcomes(text, initial=None):
    return cc.compile(cc.loads(text, initial)).probabilities()


@pytest.mark.parametrize("reader", EXPECTED)
def test_each_reader_keeps_its_contract(reader):
    testing.check_reader(reader, sample(reader), EXPECTED[reader])


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_are_known_by_their_content(form, folder):
    for reader, expected in EXPECTED.items():
        (folder / "circuit").write_bytes(SAVED_AS[form](sample(reader).replace("π", "pi")))
        assert cc.compile(cc.load("circuit")).probabilities() == expected
    (folder / "config").write_bytes(SAVED_AS[form]("# A comment\n" + (DATA / "stored/config-1.toml").read_text()))
    assert cc.Config.discover("config") == cc.Config.discover(DATA / "stored/config-1.toml")


@pytest.mark.parametrize("reader", ["real", "qc", "stim"])
def test_letter_case_where_the_format_allows_it(reader):
    assert outcomes(sample(reader).upper()) == outcomes(sample(reader).lower()) == EXPECTED[reader]


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_a_short_fuzz_gives_only_circuits_and_input_errors(target):
    rng, (parse, samples) = random.Random(0), fuzzing.TARGETS[target]
    parse(samples[0])
    for _ in range(400):
        fuzzing.feed(target, fuzzing.mutated(rng, rng.choice(samples)))


@pytest.mark.parametrize(
    "name", sorted(a for g in stim.gate_data().values() if g.is_unitary and "SPP" not in g.name for a in g.aliases)
)
def test_each_of_stims_unitary_gates(name):
    theirs = stim.gate_data(name).tableau.to_unitary_matrix(endian="big")
    (operation,) = cc.loads(f"{name} 0{' 1' * (len(theirs) == 4)}", reader="stim").operations
    controls = len(operation.action.control_values)
    spec = {
        "matrix": np.array(operation.action.rows(), complex),
        "targets": operation.qudits[controls:],
        "controls": [0] * controls,
    }
    assert abs(np.vdot(dense.unitary(spec, [2, 2])[0], theirs)) == pytest.approx(len(theirs), abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_random_stim_circuits_have_stims_outcomes(seed):
    rng = random.Random(seed)
    menu = [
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
    ]
    body = "\n".join(rng.choice(menu).format(*rng.sample(range(3), 2)) for _ in range(4))
    text = f"R 0 1 2\nX_ERROR(0.125) 0 1 1\nM 0\nREPEAT 2 {{\n{body}\n}}\nM 1 2"
    shots = stim.Circuit(text).compile_sampler(seed=1).sample(20_000)
    rows, counts = np.unique(shots, axis=0, return_counts=True)
    dense.assert_sampled_from(
        {"".join(map(str, row * 1)): int(n) for row, n in zip(rows, counts, strict=True)}, outcomes(text)
    )


def test_revlib_names_can_look_like_gates_and_v_is_the_root_of_not():
    text = ".variables t2 T2 v\n.constants 1-0\n.begin\nv t2 v\nv t2 v\nt3 -T2 v t2\n.end# done"
    assert outcomes(text) == {"001": HALF, "111": HALF}
    assert outcomes(text, {"inputs": 1, "v": 1}) == {"110": 1}


def test_qc_counts_a_repeated_operand_of_z_once():
    assert outcomes(".v a, b\n.i b\n.c 1\nBEGIN\nH a\nZ a b a\nH a\nEND", {"inputs": 1}) == {"01": 1}


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (".variables a b\n.begin\nt2 a c\n.end", 3, "'c' is not declared"),
        (".variables a b\n.begin\nt3 a b\n.end", 3, "takes 3"),
        (".variables a b\n.begin\nt2 a -b\n.end", 3, "cannot be negated"),
        (".variables a b\n.begin\nt2 a b", 3, "ends before .end"),
        (".variables a\n.module m", 2, "'.module' is not supported"),
        (".v a\nBEGIN\ntof a a\nEND", 3, "repeated"),
        (".v a\nBEGIN twice(a)\nEND", 2, "subcircuits"),
        ("H 0\nDEPOLARIZE1(0.1) 0", 2, "'DEPOLARIZE1' is not supported"),
        ("H 0\nX_ERROR(0.1) 0", 2, "before a qubit's first gate"),
        ("H 0\nM(0.1) 0", 2, "noise"),
        ("H 0\nCX 0 1 2", 2, "even number"),
        ("H 0\nCX rec[-1] 0", 2, "not among the 0 measurements"),
        ("H 0\n\0", 2, "not a text file"),
    ],
)
def test_faults_are_named_with_their_line(text, line, message):
    with pytest.raises(cc.InputError, match=f"<text>:{line}(:[0-9]+)?: .*{message}"):
        cc.loads(text)


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "empty"), (b"dear reader", "--reader"), (gzip.compress(b"H 0")[:-9], "damaged"), (b"\xff\xfeH", "utf-16")],
    ids=["empty", "prose", "cut gzip", "cut UTF-16"],
)
def test_files_that_are_no_circuit(folder, data, message):
    (folder / "file").write_bytes(data)
    with pytest.raises(cc.InputError, match=f"file: .*{message}"):
        cc.load("file")


def test_a_name_in_another_code_page_says_why_it_is_not_known():
    with pytest.raises(cc.InputError, match="read as Windows-1252"):
        cc.loads(sample("qasm3").encode("cp1253"))
