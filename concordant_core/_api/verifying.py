"""Proofs that a circuit computes what it should."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.config import Config
from concordant_core._verifying.comparing.driver import compare
from concordant_core._verifying.comparing.pairs import Pair
from concordant_core._verifying.driver import Verifier
from concordant_core._verifying.requirements import Requirements, requirements_of
from concordant_core._verifying.results import Verification


def verify(
    circuit: Circuit,
    claims: str | Sequence[str] = (),
    *,
    assume: str | Sequence[str] = (),
    against: Circuit | None = None,
    clean: str | Sequence[int] | None = None,
    phase: str | int = 0,
    self_check: bool = True,
    config: Config | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Prove claims, clean wires and the phase for every input and every measurement result, or find a counter-example.

    A claim is an expression such as `"b == (old(a) + old(b)) % 2**8"`. The `clean` wires must end as they began, and
    in a kickmix file default to the qubits in no register. `phase` is an expression in half turns, or `"any"`.
    Every check is limited to the inputs that meet all that you `assume`, such as `"old(a) < 13"`. The circuit must do
    the same as the one that it is verified `against`, on the registers that both have, and leave other qudits clean.
    If no initial state was given and none is mixed, the inputs are the registers that are named in `old()`. With
    `self_check`, a proof counts only if it has a check for each requirement and agrees with a replay of the circuit.
    `progress` is called now and then with the part done and the whole, for each stage in turn.
    """
    chosen = config or Config.discover()

    def verifier(wanted: Requirements) -> Verifier:
        return Verifier(wanted, chosen, progress or (lambda *_: None), self_check)

    with chosen.active():
        if against is None:
            return verifier(requirements_of(circuit, claims, assume, clean, phase)).run()
        if not isinstance(against, Circuit):
            raise InputError(f"against must be a Circuit, not {quoted(against)}")
        pair = Pair(circuit, against)
        return compare(pair, requirements_of(pair.first, claims, assume, clean, phase), verifier)
