"""Every parser as a function of bytes. Each may return or raise `InputError`, and nothing else."""

import random
import re
import tempfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import concordant_core as cc
from tests.support.reading import scanned_runs

DATA = Path(__file__).parent.parent / "data"
SAMPLES = {
    "native": "json",
    "qasm2": "qasm",
    "qasm3": "qasm3",
    "real": "real",
    "qc": "qc",
    "tfc": "tfc",
    "stim": "stim",
    "kmx": "kmx",
}
TEXTS = [
    b"(1+i)/sqrt(2)*exp(i*pi/4)^2-cos(.3e1)",
    b"q0 & ~(q1 | q2) ^ q1",
    b"mixed:1/4",
    b"0,1-2,q[1],all",
    b"X0 Z2",
    b"010",
]
_WORDS = [
    b"-",
    b"0",
    b"9" * 30,
    b"1e999",
    b"(",
    b")",
    b"[",
    b"]",
    b"{",
    b"}",
    b'"',
    b",",
    b";",
    b"\n",
    b"\0",
    b"\xff",
    b"null",
]
_NUMBERS = [-1, 0, 1, 2, 3, 5, 64, 255, 256, 10**9, 2**31, 2**63]


@cache
def _config():
    """Small limits keep each input quick."""
    return cc.Config(limits=cc.Limits(qudits=300, gates=3000, digits=200, dimension=32, terms=64, field_degree=16))


@cache
def _scratch():
    return tempfile.TemporaryDirectory()


def _as_file(data):
    path = Path(_scratch().name, "input")
    path.write_bytes(data)
    return path


def _circuit(reader, data):
    cc.loads(data, reader=reader, config=_config())


def _scanned(data):
    """A small file as if it were large, which must change nothing."""
    scanned_runs(data, config=_config())


def _detectors(data):
    cc.loads(data, reader="stim", config=_config().replace(options={"reader.stim": {"outputs": "detectors"}}))


def _verified(data):
    """No answer of the provers may fail its replay."""
    result = cc.verify(cc.loads(data, reader="kmx", config=_config()), config=_config())
    assert "confirm" not in result.reason


def _program(data):
    program = cc.load_program(_as_file(data), _config())
    with suppress(cc.UndecidedError):
        program.sample(3, 1).counts()
    str(program.report), program.report.to_html()


@cache
def _small_program():
    return cc.compile(cc.Circuit(3, "mixed:1/3"), _config())


def _texts(data):
    """The small grammars: numbers, oracles, states, lists of wires, Pauli strings and outcomes."""
    text, circuit = data.decode(errors="replace"), cc.Circuit()
    circuit.add_qudits("q", 3)
    for parse in (
        cc.exact,
        circuit.add_oracle,
        circuit.set_initial,
        lambda wires: circuit.set_initial({wires: 0}),
        _small_program().expectation,
        _small_program().probability,
    ):
        with suppress(cc.InputError), _config().active():
            parse(text)


TARGETS = {
    **{
        name: (partial(_circuit, name), [(DATA / f"formats/sample.{end}").read_bytes()])
        for name, end in SAMPLES.items()
    },
    "kmb": (partial(_circuit, "kmb"), [(DATA / "formats/sample.kmb").read_bytes()]),
    "verify": (_verified, [(DATA / "formats/sample.kmx").read_bytes()]),
    "scanned": (_scanned, [(DATA / f"formats/sample.{end}").read_bytes() for end in ("stim", "real", "qc", "tfc")]),
    "detectors": (_detectors, [(DATA / "formats/noisy.stim").read_bytes()]),
    "program": (_program, [path.read_bytes() for path in sorted(DATA.glob("stored/program-*.json"))]),
    "config": (lambda data: cc.Config.discover(_as_file(data)), [(DATA / "stored/config-1.toml").read_bytes()]),
    "texts": (_texts, TEXTS),
}


def feed(target, data):
    with suppress(cc.InputError):
        TARGETS[target][0](data)


def mutated(rng: random.Random, data: bytes) -> bytes:
    """Splice in words and pieces of the data, or swap numbers alone, which mostly keeps the syntax whole."""
    numbers_only = rng.random() < 0.5
    for _ in range(rng.randint(1, 3)):
        if numbers_only and (numbers := list(re.finditer(rb"[0-9]+", data))):
            start, end = rng.choice(numbers).span()
            data = data[:start] + b"%d" % rng.choice(_NUMBERS) + data[end:]
            continue
        start, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        insert = rng.choice([b"", rng.choice(_WORDS), data[other : other + rng.randint(1, 30)]])
        data = data[:start] + insert + data[start + rng.choice([0, 1, 1, 5]) :]
    return data
