import gzip
import random
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core import testing
from tests.support import fuzzing
from tests.support.paths import DATA

HALF, QUARTER, EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)
EXPECTED = {
    "native": {"1001": 3 * EIGHTH, "1011": 3 * EIGHTH, "1110": EIGHTH, "1120": EIGHTH},
    "qasm2": {"010": 1},
    "qasm3": {"010": 1},
    "qc": {"1000": HALF, "1111": HALF},
    "tfc": {"011": HALF, "110": HALF},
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


@pytest.mark.parametrize("reader", ["real", "qc", "tfc", "stim"])
def test_letter_case_where_the_format_allows_it(reader):
    assert outcomes(sample(reader).upper()) == outcomes(sample(reader).lower()) == EXPECTED[reader]


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_a_short_fuzz_gives_only_circuits_and_input_errors(target):
    rng, (parse, samples) = random.Random(0), fuzzing.TARGETS[target]
    parse(samples[0])
    for _ in range(400):
        fuzzing.feed(target, fuzzing.mutated(rng, rng.choice(samples)))


def test_a_nul_byte_is_named_with_its_line():
    with pytest.raises(cc.InputError, match=r"<text>:2: .*not a text file"):
        cc.loads("H 0\n\0")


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
