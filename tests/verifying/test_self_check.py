"""Faults are put between the circuit and the provers. Each gives a false proof, unless the self-check is on."""

import pytest

import concordant_core as cc
from concordant_core._networks import phases
from concordant_core._networks.sampled_network import Network
from concordant_core._verifying.machines import lowering
from concordant_core._verifying.proving import unfolding
from concordant_core._verifying.questions import checks, translation
from concordant_core.interfaces import Backend
from concordant_core.interfaces.provers import Decision
from tests.networks.test_phases import under_rare_guard

NEEDLE = 0x9E3779


def stopped(circuit, *claims, **options):
    assert cc.verify(circuit, *claims, **options, self_check=False).verified is True
    result = cc.verify(circuit, *claims, **options)
    assert (result.verified, result.counterexample) == (None, None)
    assert result.reason.startswith("internal error: ")
    return result.reason


@pytest.mark.parametrize("gate", ["x", "h"])
def test_a_claim_that_has_no_check(monkeypatch, gate):
    monkeypatch.setattr(translation, "claim_checks", lambda *given: checks.claim_checks(*given)[1:])
    circuit = cc.Circuit(24, "mixed").add(gate, 0)
    assert "no check was proved for 1 claim" in stopped(circuit, [f"q != {NEEDLE}", "q >= 0"], phase="any")


def test_a_clean_wire_that_has_no_check(monkeypatch):
    monkeypatch.setattr(translation, "clean_checks", lambda wires, holders: checks.clean_checks(wires[1:], holders))
    assert "no check was proved for 1 clean wire" in stopped(cc.Circuit(2).add("x", 0), clean="all")


def test_a_counter_that_overflows(monkeypatch):
    whole = Network.total
    monkeypatch.setattr(Network, "total", lambda self, terms, width: whole(self, terms, 8) + [0] * (width - 8))
    circuit = under_rare_guard(24, "x q; p(8*pi/31) q; x q;")
    assert "disagree about the phase" in stopped(circuit)


@pytest.mark.parametrize("provers", [["random"], ["polynomial"], ["bdd"], ["sat"]])
def test_a_block_that_is_lost_under_a_guard_that_no_random_run_meets(monkeypatch, provers):
    monkeypatch.setattr(phases.Phase, "include", lambda *_: None)
    assert "disagree about the phase" in stopped(
        under_rare_guard(24, "t q;", NEEDLE), config=cc.Config(provers=provers)
    )


def test_a_rare_term_of_the_phase_that_is_lost(monkeypatch):
    monkeypatch.setattr(unfolding, "add_term", lambda *_: None)
    values = [NEEDLE >> k & 1 for k in range(24)]
    circuit = cc.Circuit(25, "mixed").add("z", 24, controls=range(24), control_values=values)
    assert "disagree about the phase" in stopped(circuit)


def test_a_guard_that_is_taken_always_to_hold(monkeypatch):
    monkeypatch.setattr(phases.Phase, "include", lambda self, other, *_: self.turns.update(other.turns))
    head = 'OPENQASM 3; include "stdgates.inc"; qubit q; qubit[24] r; bit[24] c; h r; c = measure r; reset r;'
    circuit = cc.loads(f"{head} if (c != {NEEDLE}) t q; tdg q;", {"q": "mixed"})
    assert "disagree about the phase" in stopped(circuit)


def test_a_check_that_is_wrongly_taken_for_needless(monkeypatch):
    monkeypatch.setattr(lowering.Lowering, "_coins_reach_qubits", lambda self: False)
    assert "q ends as 1, but as 0" in stopped(under_rare_guard(1, "x q;", 1).set_initial({"q": 0}))


class Credulous:
    def screen(self, question):
        return None

    def decide(self, logic, effort):
        return Decision(range(len(logic.outputs)))


@pytest.mark.parametrize("gate", ["x", "sx"])
def test_a_prover_that_proves_what_is_plainly_false(gate):
    config = cc.Config(plugins=[Backend("prover", "credulous", Credulous, api_version=1)], provers=["credulous"])
    reason = stopped(cc.Circuit(2, "mixed").add(gate, 0).add(gate, 0), "q != 3", phase="any", config=config)
    assert "fails claim: 'q != 3' is false" in reason


def test_the_command_gives_status_3(monkeypatch, cli, folder):
    monkeypatch.setattr(translation, "claim_checks", lambda *_: [])
    (folder / "a.stim").write_text("X 0")
    done = cli("verify", "a.stim", "--claim", "q == 0", "--json")
    assert (done.status, done.json["verified"]) == (3, None)
    assert cli("verify", "a.stim", "--claim", "q == 0", "--no-self-check", "--json").json["checked"] == ["the phase"]
