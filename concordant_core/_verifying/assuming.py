"""The inputs that meet the assumptions: how many there are, and one to compare phases with."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._carrying.driver import carry_through
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import moved
from concordant_core._circuit.classical.logic import TRUE, Literal, evaluate
from concordant_core._circuit.quantum.states import labels_in
from concordant_core._config.config import Config
from concordant_core._counting.events import chance
from concordant_core._networks.panel import Panel
from concordant_core._networks.sampled_network import Network
from concordant_core._verifying.inputs import input_count
from concordant_core._verifying.requirements import Requirements


def assumed_in(network: Network, wanted: Requirements, literals: Sequence[Literal]) -> Literal:
    """That the assumptions hold, as a function of the `literals` of the input bits."""
    if not wanted.assumptions:
        return TRUE

    def test(position: int, label: int) -> Literal:
        return network.spell(wanted.inputs.code(wanted.readings.digit(position).number, network, literals), label)

    logic = logic_of(wanted.assumed(), 1, wanted.readings.dimension)
    return network.include(logic, test)[logic.outputs[0]]


def reference_for(wanted: Requirements, panel: Panel) -> frozenset[int]:
    """The input bits that are 1 in an input that meets the assumptions. That is the lowest input, if it does."""
    if not wanted.assumptions:
        return frozenset()
    network, inputs = Network(), wanted.inputs
    literals = [network.variable(rank) for rank in inputs.ranks]
    assumed = assumed_in(network, wanted, literals)
    if evaluate(network.cone([assumed])[0], lambda bit: 0, 1)[0]:
        return frozenset()
    left, witness = panel.ask(network, [assumed]) if assumed else ([], None)
    if not left:
        raise _never()
    if witness is None:
        raise UndecidedError(f"found no input that meets the assumptions: {panel.exhausted()}")
    ones = set(witness)
    return frozenset(bit for bit, literal in enumerate(literals) if literal >> 1 in ones)


def count_of(wanted: Requirements, config: Config) -> int | None:
    """How many inputs meet the assumptions, if a counter can tell."""
    circuit, readings = wanted.circuit, wanted.readings
    if not wanted.assumptions:
        return input_count(circuit)
    places: dict[int, int] = {}
    value = moved(wanted.assumed(), lambda position: places.setdefault(readings.digit(position).number, len(places)))
    choices = [labels_in(circuit.initial[qudit]) for qudit in places]
    dims = [circuit.dims[qudit] for qudit in places] or [2]
    fair = Circuit(dims)
    for place, labels in enumerate(choices):
        fair.set_initial({place: {"probs": [Fraction(k in labels, len(labels)) for k in range(dims[place])]}})
    state, _ = carry_through(fair, config, None)
    assert state is not None
    with suppress(UndecidedError):
        share = chance(state, [logic_of(value, 1, dims.__getitem__)], config)
        assert isinstance(share, Fraction)
        if not share:
            raise _never()
        return int(share * input_count(circuit))
    return None


def _never() -> InputError:
    return InputError("no input meets the assumptions, so there is nothing to verify", "--assume")
