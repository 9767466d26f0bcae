import json

import pytest

import concordant_core as cc
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.promise.modular import commutator_images
from concordant_core._states.bases import BasisTable
from tests.support import circuits


@pytest.mark.parametrize(("dims", "blocks"), [([2, 2], [2, 2]), ([2, 3], [2, 3, 1]), ([2, 2, 2], [2, 2, 3, 1])])
def test_an_image_is_zero_where_the_finder_has_a_basis(dims, blocks):
    for seed in range(3):
        circuit = circuits.load(json.loads(cc.generate(dims, depth=1, gate_size=len(dims), blocks=blocks, seed=seed)))
        finding, ((gate, sites, _, _),) = Finding(cc.Config(), BasisTable()), circuit.operations
        states = finding.basis_states([finding.table.intern(circuit.initial[q].basis)[0] for q in sites], gate)
        images = commutator_images(states.matrix.integers(), gate.dims)
        for mask, image in enumerate(images):
            members = [x for x in range(states.size) if mask >> x & 1]
            assert bool(image) == (finding.spaces([states.projector(members)], gate.dims) is None)
