import gzip
import struct
import tracemalloc

import pytest

import concordant_core as cc
from tests.support.fuzzing import DATA

SAMPLE = (DATA / "formats/sample.kmb").read_bytes()
CLAIM = "x == (old(x) + k) % 4"


def patched(place, layout, value, data=SAMPLE):
    return data[:place] + struct.pack(layout, value) + data[place + struct.calcsize(layout) :]


def published_layout(registers, codes, pairs=((), ()), singles=(), qubits=2):
    """A file as the specification has it, with no counts or packet for tags."""

    def packet(kind, payload):
        return struct.pack("<2Q", kind, len(payload)) + payload

    def ids(numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers)

    counts = 2, qubits, 0, len(registers), len(codes), 0, len(pairs[0]), len(singles), 0, 0, 0
    payloads = [bytes(codes), b"", b"", b"", *map(ids, (*pairs, singles)), b"", b"", b""]
    named = b"".join(packet(0, ids([1, len(each)]) + b"a" + ids([2**31 + q for q in each])) for each in registers)
    return SAMPLE[:16] + struct.pack("<4I7Q", *counts) + named + b"".join(map(packet, range(1, 11), payloads))


@pytest.mark.parametrize(
    ("name", "pack"), [("a.kmb", bytes), ("a", bytes), ("a.kmx", bytes), ("a.kmb.gz", gzip.compress)]
)
def test_a_file_is_known_by_its_first_bytes(tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(SAMPLE))
    assert cc.verify(cc.load(tmp_path / name), CLAIM)


def test_the_published_layout_is_read_too():
    increment = published_layout([[0, 1]], [0x21, 0x11], ([0], [1]), [0])
    assert cc.verify(cc.loads(increment), "a == (old(a) + 1) % 4")
    assert cc.compile(cc.loads(published_layout([], [0x11], singles=[1]))).probabilities() == {"01": 1}
    assert not cc.loads(published_layout([], [], qubits=0)).operations


def test_a_line_is_the_place_of_an_instruction():
    assert [op.line for op in cc.loads(SAMPLE).operations if op.action.name == "cx"] == [3, 4]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (patched(16, "<I", 1), "version 1, but the binary form of kickmix has only version 2"),
        (patched(20, "<I", 4), "counts 4 qubits, but the ids in use make 3"),
        (patched(24, "<I", 1), "counts 1 bits, but the ids in use make 2"),
        (patched(32, "<Q", 12), "packet of type 1 has 11 bytes, but by the header it has 12"),
        (patched(104, "<Q", 1), "has type 1, where type 0 is due"),
        (patched(120, "<I", 2**31), "do not add up"),
        (SAMPLE.replace(b"\x06\x12\xa1", b"\x06\x15\xa1"), ":2: unknown instruction code 0x15"),
        (SAMPLE.replace(b"\x06\x12\xa1", b"\x06\x12\x21"), "counts 5 instructions with a condition, but there are 4"),
        (SAMPLE + b"\0", "1 bytes after the last packet"),
        (published_layout([], [0x21], ([1], [1])), ":1: the operand 'q1' is repeated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused(data, message):
    with pytest.raises(cc.InputError, match=message):
        cc.loads(data)


def test_every_truncation_is_refused():
    for size in range(1, len(SAMPLE)):
        with pytest.raises(cc.InputError):
            cc.loads(SAMPLE[:size], reader="kmb")


@pytest.mark.parametrize("place", [20, 24, 28, *range(32, 104, 8), 112, 124])
@pytest.mark.parametrize("size", [900_000, 2**32 - 1])
def test_a_false_size_is_refused_before_anything_is_allocated(place, size):
    config = cc.Config()
    cc.loads(SAMPLE, config=config)
    tracemalloc.start()
    try:
        with pytest.raises(cc.InputError):
            cc.loads(patched(place, "<I", size), config=config)
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


def test_other_binary_data_is_not_text(tmp_path):
    with pytest.raises(cc.InputError, match="not a text file"):
        cc.loads(b"\x7fELF\x02\x01\0\0")
    (tmp_path / "a.kmb").write_bytes(b"\x7fELF\x02\x01\0\0")
    with pytest.raises(cc.InputError, match="not a binary kickmix file"):
        cc.load(tmp_path / "a.kmb")
