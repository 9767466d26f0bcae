"""The functions that users call."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from concordant_core._api.reading import open_source, read_circuit
from concordant_core._api.report import Report, report_of
from concordant_core._base.errors import DiscordError, InputError, UndecidedError
from concordant_core._circuit.circuit import Circuit, Initial
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import BasisLike, make_basis
from concordant_core._circuit.source import Source
from concordant_core._config.config import Config
from concordant_core._display.words import refusal
from concordant_core._numbers.reading.parsing import Number
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.passes import Progress, verdict_pass
from concordant_core._proof.reporting import findings_of
from concordant_core._states.bases import BasisTable, LocalBasis

if TYPE_CHECKING:
    from concordant_core._api.program import Program
    from concordant_core._proof.promise.procedure import GateAnalysis


def load(
    path: str | os.PathLike[str],
    initial: Initial | None = None,
    *,
    reader: str | None = None,
    config: Config | None = None,
) -> Circuit:
    """Read a circuit from a file, or from standard input for `"-"`.

    The format is recognised by ending or content, unless `reader` names it. `initial` is as for
    `Circuit.set_initial`. Here and below, `config` defaults to `Config.discover()`.
    """
    config = config or Config.discover()
    with config.active():
        circuit = read_circuit(open_source(path), reader, config)
        return circuit if initial is None else circuit.set_initial(initial)


def loads(
    text: str | bytes,
    initial: Initial | None = None,
    *,
    reader: str | None = None,
    config: Config | None = None,
) -> Circuit:
    """Read a circuit from text, as `load` does from a file."""
    config = config or Config.discover()
    with config.active():
        data = text if isinstance(text, bytes) else text.encode(errors="replace")
        config.limits.check("file_bytes", len(data), "the number of bytes read")
        circuit = read_circuit(Source.of_bytes(data, "<text>"), reader, config)
        return circuit if initial is None else circuit.set_initial(initial)


def check(circuit: Circuit, config: Config | None = None, *, progress: Progress | None = None) -> Report:
    """Prove that the state is concordant after every gate, or say where it is not, or that it cannot tell.

    `progress` is called now and then with the gates done and the gates in all.
    """
    config = config or Config.discover()
    with config.active():
        return report_of(findings_of(verdict_pass(circuit, config, progress)))


def compile(circuit: Circuit, config: Config | None = None, *, progress: Progress | None = None) -> Program:
    """Turn a circuit into a program, carrying on past discord where there is a way.

    Raises `DiscordError` or `UndecidedError`, each with a `report`, if there is none.
    """
    from concordant_core._api.origins import CircuitOrigin
    from concordant_core._api.program import Program
    from concordant_core._carrying.driver import carry_through

    config = config or Config.discover()
    with config.active():
        state, findings = carry_through(circuit, config, progress)
    report = report_of(findings)
    if state:
        return Program(state, report, config, CircuitOrigin(circuit))
    raise (DiscordError if report.verdict == "discordant" else UndecidedError)(refusal(report), report)


def load_program(path: str | os.PathLike[str], config: Config | None = None) -> Program:
    """Read a program that `Program.save` wrote. Nothing is compiled again."""
    config = config or Config.discover()
    with config.active():
        return read_program(open_source(path), config)


def read_program(source: Source, config: Config) -> Program:
    from concordant_core._api.origins import SavedOrigin
    from concordant_core._api.program import Program
    from concordant_core._program.files.loading import parse_program

    try:
        state, findings, registers = parse_program(source.text, config)
    except InputError as error:
        raise error.at(source.name) from None
    return Program(state, report_of(findings), config, SavedOrigin(registers))


def analyse_gate(
    matrix: Sequence[Sequence[Number]],
    dims: Sequence[int],
    bases: Sequence[BasisLike] | None = None,
    config: Config | None = None,
) -> GateAnalysis:
    """Run the paper's figure 1(i) on one gate, from these input bases (computational by default)."""
    from concordant_core._proof.promise.procedure import analyse

    config = config or Config.discover()
    with config.active():
        gate = Circuit(dims).add_matrix(matrix, *range(len(dims))).operations[0].action
        if bases is not None and len(bases) != len(dims):
            raise InputError(f"there are {len(dims)} qudits but {len(bases)} bases")
        table = BasisTable()
        # The labels of the answer follow the caller's order of vectors, so these bases are not interned.
        old = [LocalBasis(make_basis(b, d), "given") for b, d in zip(bases or "z" * len(dims), dims, strict=True)]
        assert isinstance(gate, Gate)
        return analyse(gate, old, Finding(config, table))[0]
