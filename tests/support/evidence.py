"""Rechecks the evidence of discord against the dense reference alone."""

import itertools
from functools import reduce
from math import prod

import numpy as np

from tests.support import dense


def recheck(circuit, report):
    """`circuit` is a native circuit with no measurement or reset before the gate; `report` is the JSON."""
    evidence, dims = report["evidence"], circuit["dims"]
    before = dense.Dense(circuit)
    for gate in circuit["gates"][: report["gate"]]:
        before.apply(gate)
    (rho,) = before.branches.values()
    bases = [dense.basis(evidence["bases"][k]["vectors"], d) for k, d in zip(evidence["basis_of"], dims, strict=True)]
    frame = reduce(np.kron, bases)
    in_frame = frame.conj().T @ rho @ frame
    assert np.allclose(in_frame, np.diag(np.diag(in_frame)), atol=1e-12), "the state is not diagonal in these bases"
    weight, gate = np.diag(in_frame).real.reshape(dims), circuit["gates"][report["gate"]]
    if "events" in evidence:
        _check_events(
            evidence, weight, len(gate.get("controls", [])) + len(gate.get("targets", [])) != len(evidence["qudits"])
        )
    else:
        _check_witnesses(circuit, evidence, weight)
    if "classes" in evidence:
        _check_gate(before, gate, evidence, bases)
    _check_operators(evidence, dims, bases, gate)


def _check_events(evidence, weight, branched):
    """An event of a gate with classical controls also says whether they are met, which is not rechecked here."""
    if branched:
        return
    labels = np.indices(weight.shape)
    for event in evidence["events"]:
        kept = weight
        for given in event["given"]:
            total = sum(labels[wire["qudit"]] for wire in given["sum"])
            kept = kept * ((total % 2 if len(given["sum"]) > 1 else total) == given["label"])
        summed = np.einsum(kept, range(weight.ndim), evidence["qudits"]).ravel()
        claimed = np.array([dense.number(p).real for p in event["probabilities"]])
        assert np.allclose(summed, claimed, atol=1e-12), "an event has the wrong probabilities"


def _check_witnesses(circuit, evidence, weight):
    dims = circuit["dims"]
    starts = [dense.weights(spec, d) for spec, d in zip(circuit.get("initial", [0] * len(dims)), dims, strict=True)]
    for witness in evidence["witnesses"]:
        actual, claimed = [], np.array([dense.number(trial["probability"]).real for trial in witness["trials"]])
        for trial in witness["trials"]:
            state = list(witness["state"])
            for qudit, label in zip(evidence["qudits"], trial["labels"], strict=True):
                state[qudit] = label
            actual.append(weight[tuple(state)])
        if any(dense.channel(gate, dims) for gate in circuit["gates"]):
            # A trajectory includes the coins of noise on other qudits, which all its trials share.
            claimed *= sum(actual) / sum(claimed)
        else:
            given = (zip(starts, trial["input"], strict=False) for trial in witness["trials"])
            assert np.allclose(
                [prod(probs[k] for (probs, _), k in each) for each in given], claimed, rtol=0, atol=1e-12
            )
        assert np.allclose(actual, claimed, rtol=0, atol=1e-12), "a witness has the wrong probability"
    for first, second in itertools.combinations(evidence["classes"], 2):
        if first["active"] == second["active"]:
            tables = [
                {tuple(trial["labels"]): trial["probability"] for trial in witness["trials"]}
                for witness in evidence["witnesses"]
                if witness["active"] == first["active"]
            ]
            for a, b in itertools.product(first["labels"], second["labels"]):
                assert any(table[tuple(a)] != table[tuple(b)] for table in tables), "two classes are not told apart"


def _check_gate(before, gate, evidence, bases):
    """On each witness, the circuit's gate must act as the evidence's matrix, or not at all, up to a phase."""
    if evidence["projected"]:
        return
    actual = before.embed(*dense.unitary(gate, before.dims))
    small = dense.matrix(evidence["matrix"])
    claimed = before.embed(small / np.linalg.norm(small[:, 0]), evidence["qudits"])
    for witness in evidence["witnesses"]:
        state = reduce(np.kron, [basis[:, k] for basis, k in zip(bases, witness["state"], strict=True)])
        assert abs(abs(np.vdot(actual @ state, claimed @ state if witness["active"] else state)) - 1) < 1e-10


def _image(evidence, operator, dims, bases, gate):
    """The matrix that the operator is a block of: a class's projector, or a channel's image of an event."""
    qudits = evidence["qudits"]
    if "event" in operator:
        frame = reduce(np.kron, [bases[q] for q in qudits])
        weights = [dense.number(p) for p in evidence["events"][operator["event"]]["probabilities"]]
        return sum(k @ frame @ np.diag(weights) @ (k @ frame).conj().T for k in dense.channel(gate, dims))
    found = evidence["classes"][operator["class"]]
    kets = [reduce(np.kron, [bases[q][:, k] for q, k in zip(qudits, x, strict=True)]) for x in found["labels"]]
    kets = [dense.matrix(evidence["matrix"]) @ ket for ket in kets] if found["active"] else kets
    return sum(np.outer(ket, ket.conj()) / np.vdot(ket, ket) for ket in kets)


def _check_operators(evidence, dims, bases, gate):
    qudits, blocks = evidence["qudits"], []
    sizes, place = [dims[q] for q in qudits], qudits.index(evidence["qudit"])
    for operator in evidence["operators"]:
        projector = _image(evidence, operator, dims, bases, gate).reshape(sizes * 2)
        row, column = ([*x[:place], slice(None), *x[place:]] for x in (operator["row"], operator["column"]))
        blocks.append(projector[(*row, *column)])
        assert np.allclose(blocks[-1], dense.matrix(operator["matrix"]), atol=1e-12), "an operator is not that block"
    assert np.abs(blocks[0] @ blocks[1] - blocks[1] @ blocks[0]).max() > 1e-13, "the operators commute"
