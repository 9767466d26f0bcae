import numpy as np
import pytest
import stim

import concordant_core as cc
from tests.support import dense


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
