"""Saved tails that have been altered."""

import json

import pytest

import concordant_core as cc
from tests.support.circuits import gate, load, native
from tests.support.differential import only_tail

GATES = [gate("h", 0), gate("cx", 0, 1), gate("amplitude_damp", 1, params=["1/3"]), gate("measure", 0, bit=0)]


def first(data, kind):
    return next(item for item in data["tail"] if item[0] == kind)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data["tail"].pop(0), "from outside"),
        (lambda data: data["tail"].insert(0, data["tail"][0]), "enters twice"),
        (lambda data: data["tail"].append([]), "expected step"),
        (lambda data: data["channels"][0].pop(), "keep the trace"),
        (lambda data: data["channels"][0][0].__setitem__(0, "-1"), "not positive"),
        (lambda data: first(data, "channel")[2].append(0), "does not fit"),
        (lambda data: first(data, "readoff").__setitem__(3, 0), "a new wire"),
        (lambda data: first(data, "readoff").__setitem__(3, 999), "below"),
        (lambda data: data.update(error="2"), "below 1"),
    ],
)
def test_an_altered_tail_is_refused(tmp_path, change, message):
    with only_tail():
        cc.compile(load(native([2] * 2, None, [*GATES, gate("h", 1)], bits=1))).save(tmp_path / "p.json")
    data = json.loads((tmp_path / "p.json").read_text())
    assert data["version"] == 2
    change(data)
    (tmp_path / "p.json").write_text(json.dumps(data))
    with pytest.raises(cc.InputError, match=message):
        cc.load_program(tmp_path / "p.json")
