import json
from dataclasses import replace
from fractions import Fraction

import pytest

import concordant_core as cc


def dense_rows(dims):
    return json.loads(cc.generate(dims, depth=1, gate_size=len(dims), seed=3))["gates"][0]["matrix"]


@pytest.mark.parametrize("dims", [[2, 2], [2, 2, 2, 2]], ids=["in the core", "in the field"])
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda rows: rows[-1].__setitem__(-1, "1/7"), "are not orthogonal"),
        (
            lambda rows: [row.__setitem__(1, str(cc.exact(row[1]) * 2).replace(" ", "")) for row in rows],
            "differ in length",
        ),
        (lambda rows: [row.__setitem__(0, "0") for row in rows], "column 0 is zero"),
        (lambda rows: rows[0].append(rows[1].pop()), "must be"),
    ],
)
def test_a_dense_matrix_that_is_not_unitary_is_refused(dims, change, fault):
    rows = dense_rows(dims)
    change(rows)
    with cc.Config().active(), pytest.raises(cc.InputError, match=fault):
        cc.Circuit(dims).add_matrix(rows, *range(len(dims)))


def test_a_dense_gate_is_a_gate_like_any_other():
    rows = [[cc.exact(x) * Fraction(2, 3) for x in row] for row in dense_rows([2, 2])]
    gate = cc.Circuit(2).add_matrix(rows, 0, 1).operations[0].action
    assert gate.norm == Fraction(4, 9)
    for each in (gate, gate.controlled([1]), replace(gate, name="copy")):
        assert list(map(list, each.rows())) == rows
