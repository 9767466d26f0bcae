"""The plan that draws some digits of a final state's outcome."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._garbage import no_collection
from concordant_core._labels.digits import width
from concordant_core._labels.netlist import Coin, Output, build_netlist
from concordant_core._labels.steps import Flip
from concordant_core._numbers.vectors import Basis
from concordant_core._program.frames import Deferral
from concordant_core._program.plans import Plan
from concordant_core._program.state import FinalState
from concordant_core._sampling.assembling import assemble
from concordant_core._sampling.enclosures import Enclosure, Toss


def plan_of(state: FinalState, positions: Sequence[int]) -> Plan:
    measured: dict[Deferral, dict[int, Basis]] = {}
    late: dict[int, int] = {}
    for position in positions:
        tap = state.taps[position]
        if not isinstance(tap, int) and (deferral := state.deferral_of.get(tap[0])):
            measured.setdefault(deferral, {})[deferral.qudits.index(tap[0])] = tap[1]
            late[position] = tap[0]
    outputs = state.read([position for position in positions if position not in late])
    with no_collection():
        given = [Output(None, wire) for deferral in measured for wire in deferral.wires]
        netlist = build_netlist(state.history, outputs + given)
        operations: list[Coin | Toss | Flip] = list(netlist.operations)
        rows, rows_of = netlist.rows + 2, {}
        for deferral, bases in measured.items():
            start = rows
            for place, basis in bases.items():
                rows_of[deferral.qudits[place]], rows = range(rows, rows + width(len(basis))), rows + width(len(basis))
            labels = [state.history.rows[wire] for wire in deferral.wires]
            operations += Enclosure(deferral, bases).operations(range(start, rows), labels, netlist.rows)
        early = iter(netlist.outputs)
        return assemble(rows, operations, [rows_of[late[p]] if p in late else next(early) for p in positions])
