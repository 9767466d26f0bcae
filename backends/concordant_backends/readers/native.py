"""Concordant's own JSON format."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from concordant_backends.readers.json_places import JsonText
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import (
    CHANNELS,
    GATES,
    Action,
    Operation,
    Source,
    make_state,
    quoted,
    unknown_gate,
)

_FORMAT, _VERSION = "concordant-circuit", 1
_LISTS = ("initial", "gates", "measure")
_GATE_KEYS = {"targets", "controls", "control_values", "when", "comment"}
_ANYWHERE = ("when", "comment")
_NAMES = (*GATES, *CHANNELS, "measure", "reset", "readout_error", "phase_oracle")
# An entry with one of these has no name.
_UNNAMED = ("matrix", "permutation", "kraus", "paulis")


def _check_keys(item: dict[str, Any], needed: Collection[str], optional: Collection[str], what: str) -> None:
    for key in item:
        if key not in needed and key not in optional:
            raise InputError(
                f"{what} has no key {quoted(key)}; its keys are: {', '.join([*needed, *sorted(optional)])}"
            )
    for key in needed:
        if key not in item:
            raise InputError(f"{what} needs the key {key!r}")


def _typed(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        wanted = {list: "a list", dict: "an object", str: "text", int: "a whole number"}[kind]
        raise InputError(f"{what} must be {wanted}, not {quoted(value)}")
    return value


def _check_name(gate: dict[str, Any]) -> None:
    """Which keys are right depends on the name, so a wrong name is the fault to report."""
    if any(key in gate for key in _UNNAMED):
        return
    if "name" not in gate:
        raise InputError(f"a gate needs the key 'name', or one of: {', '.join(_UNNAMED)}")
    if _typed(gate["name"], str, "name") not in _NAMES:
        raise unknown_gate(gate["name"], _NAMES)


class NativeReader:
    def recognises(self, text: str) -> bool:
        return re.match(r"\s*\{", text) is not None

    def read(self, source: Source) -> Circuit:
        source.limits.check("gates", source.text.count("{") // 2, "the number of gates")
        builder = _Builder()
        values, lines = _scan(source.text)
        try:
            return builder.build(values, lines)
        except InputError as error:
            raise error.at("", builder.line) from None


def _scan(text: str) -> tuple[dict[str, Any], dict[str, int]]:
    """The top-level values with their lines. The items of the long lists come as (line, item)."""
    json, values, lines = JsonText(text), dict[str, Any](), dict[str, int]()
    for line in json.items("{}"):
        key = json.value()
        if not isinstance(key, str) or key in values:
            raise InputError(f"the key {quoted(key)} is repeated, or is not text", "", line)
        json.expect(":")
        lines[key] = line
        if key in _LISTS and json.peek() == "[":
            values[key] = [(line, json.value()) for line in json.items("[]")]
        else:
            values[key] = json.value()
    json.expect("")
    return values, lines


class _Builder:
    def __init__(self) -> None:
        self.line, self.circuit = 1, Circuit()
        self._plain: list[Operation] = []
        self._known: dict[tuple[object, ...], Action] = {}

    def build(self, values: dict[str, Any], lines: dict[str, int]) -> Circuit:
        def get(key: str, default: Any = None) -> Any:
            self.line = lines.get(key, 1)
            return values.get(key, default)

        if get("format") != _FORMAT:
            raise InputError(f'this is not a circuit: it lacks "format": "{_FORMAT}"')
        if _typed(get("version"), int, "version") != _VERSION:
            raise InputError(f"the circuit has version {quoted(get('version'))}, and this Concordant reads {_VERSION}")
        for key in values:
            _check_keys({key: get(key)}, (), ("format", "version", "dims", "bits", "comment", *_LISTS), "a circuit")
        self.circuit = circuit = Circuit(_typed(get("dims"), list, "dims"))
        if "bits" in values:
            circuit.add_bits("bits", get("bits"))
        if "initial" in values:
            if len(initial := _typed(get("initial"), list, "initial")) != len(circuit.dims):
                raise InputError(f"there are {len(circuit.dims)} qudits but {len(initial)} initial states")
            states = []
            for (self.line, state), dimension in zip(initial, circuit.dims, strict=True):
                states.append(make_state(state, dimension))
            circuit.set_initial(states)
        try:
            for self.line, gate in _typed(get("gates", []), list, "gates"):
                self._gate(_typed(gate, dict, "a gate"))
        finally:
            self._flush()
        if "measure" in values or circuit.bit_dims:
            every = [(0, qudit) for qudit in range(len(circuit.dims))]
            circuit.set_outputs([self._output(*item) for item in _typed(get("measure", every), list, "measure")])
        return circuit

    def _flush(self) -> None:
        if self._plain:
            plain, self._plain = self._plain, []
            self.circuit.extend(plain)

    def _gate(self, gate: dict[str, Any]) -> None:
        name, targets, dims = gate.get("name"), gate.get("targets"), self.circuit.dims
        key = None
        if (
            len(gate) == 2
            and type(name) is str
            and type(targets) is list
            and all(type(t) is int and 0 <= t < len(dims) for t in targets)
        ):
            key = (name, *[dims[t] for t in targets])
            if key in self._known:
                self._plain.append(Operation(self._known[key], tuple(targets), self.line))
                return
        self._flush()
        self._new_gate(gate)
        if key is not None:
            self._known[key] = self.circuit.operations[-1].action

    def _new_gate(self, gate: dict[str, Any]) -> None:
        circuit, name = self.circuit, gate.get("name")
        circuit.line = self.line
        _check_name(gate)
        when = {_bit(key): value for key, value in _typed(gate.get("when", {}), dict, "when").items()}
        targets = _typed(gate.get("targets", []), list, "targets")
        options = {
            "controls": gate.get("controls", ()),
            "control_values": gate.get("control_values"),
            "when": when,
        }
        if name == "phase_oracle":
            _check_keys(gate, ("name", "function"), _GATE_KEYS - {"targets"}, "a phase oracle")
            circuit.add_oracle(_typed(gate["function"], str, "function"), **options)
        elif name in ("measure", "reset"):
            needed, optional = (("bit",), "basis") if name == "measure" else ((), "state")
            _check_keys(gate, ("name", "targets", *needed), (optional, *_ANYWHERE), f"a {name}")
            if len(targets) != 1:
                raise InputError(f"a {name} takes one target")
            if name == "measure":
                circuit.measure(targets[0], _typed(gate["bit"], int, "bit"), basis=gate.get("basis", "z"), when=when)
            else:
                circuit.reset(targets[0], gate.get("state", 0), when=when)
        elif name == "readout_error":
            self._readout_error(gate, when)
        elif "kraus" in gate:
            _check_keys(gate, ("kraus", "targets"), ("weights", *_ANYWHERE), "a channel")
            circuit.add_kraus(gate["kraus"], *targets, weights=gate.get("weights"), when=when)
        elif "paulis" in gate:
            _check_keys(gate, ("paulis", "targets"), _ANYWHERE, "a channel")
            circuit.add_pauli_noise(gate["paulis"], *[_typed(t, int, "a qudit") for t in targets], when=when)
        elif type(name) is str and name in CHANNELS:
            _check_keys(gate, ("name", "params", "targets"), _ANYWHERE, "a channel")
            circuit.add_channel(name, *targets, params=gate["params"], when=when)
        elif "matrix" in gate:
            _check_keys(gate, ("matrix", "targets"), _GATE_KEYS - {"targets"}, "a matrix gate")
            circuit.add_matrix(gate["matrix"], *targets, **options)
        elif "permutation" in gate:
            _check_keys(gate, ("permutation", "targets"), _GATE_KEYS - {"targets"}, "a permutation gate")
            circuit.add_permutation(gate["permutation"], *targets, **options)
        else:
            _check_keys(gate, ("name", "targets"), _GATE_KEYS - {"targets"} | {"params"}, "a gate")
            circuit.add(gate["name"], *targets, params=gate.get("params", ()), **options)

    def _readout_error(self, gate: dict[str, Any], when: dict[int, int]) -> None:
        _check_keys(gate, ("name", "bits", "table" if "table" in gate else "params"), _ANYWHERE, "a readout error")
        if "table" in gate:
            error = _typed(gate["table"], list, "table")
        elif len(_typed(gate["params"], list, "params")) == 1 and not isinstance(gate["params"][0], list | dict):
            (error,) = gate["params"]
        else:
            raise InputError("a readout error takes one probability in params, or a table")
        self.circuit.add_readout_error(error, *_typed(gate["bits"], list, "bits"), when=when)

    def _output(self, line: int, item: Any) -> int:
        self.line = self.circuit.line = line
        if not isinstance(item, dict):
            return self.circuit.measure(item)
        if "bit" in item:
            _check_keys(item, ("bit",), (), "a classical output")
            return int(_typed(item["bit"], int, "bit"))
        _check_keys(item, ("qudit",), ("basis",), "a measurement")
        return self.circuit.measure(item["qudit"], basis=item.get("basis", "z"))


def _bit(key: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", key):
        raise InputError(f"the keys of 'when' are numbers of classical bits, not {quoted(key)}")
    return int(key)
