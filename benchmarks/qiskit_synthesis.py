"""Verify Qiskit's multi-controlled X gates and adders, with their ancillas and phases, and print a table."""

import argparse
import sys
from collections.abc import Iterator
from functools import partial

from qiskit import QuantumCircuit, QuantumRegister, synthesis

import concordant_core as cc
from benchmarks.measuring import figure, timed
from concordant_qiskit import from_qiskit

# The Gray code takes 2^n gates.
_TOO_LONG = {"synth_mcx_gray_code"}
_KINDS = {"adder_ripple_c04": "fixed half full", "adder_ripple_v95": "fixed half full", "adder_qft_d00": "fixed half"}


def wide_x(name: str, width: int) -> cc.Verification:
    gates = getattr(synthesis, name)(width)
    sizes = {"c": width, "target": 1, "work": gates.num_qubits - width - 1}
    circuit = QuantumCircuit(*(QuantumRegister(size, name) for name, size in sizes.items() if size)).compose(gates)
    inputs = "all" if "dirty" in name else "c,target"
    claim, clean = f"target == old(target) ^ (c == 2**{width} - 1)", "c,work" if sizes["work"] else "c"
    return cc.verify(from_qiskit(circuit, {inputs: "mixed"}), claim, clean=clean)


def adder(name: str, kind: list[str], width: int) -> cc.Verification:
    circuit = getattr(synthesis, name)(width, *kind)
    names = [register.name for register in circuit.qregs]
    total = "old(a) + old(b)" + " + old(cin)" * ("cin" in names)
    claim = f"b + (cout << {width}) == {total}" if "cout" in names else f"b == ({total}) % 2**{width}"
    return cc.verify(from_qiskit(circuit), claim, clean=",".join(each for each in names if each not in ("b", "cout")))


def cases() -> Iterator[tuple[str, partial]]:
    for name in sorted(set(dir(synthesis)) - _TOO_LONG):
        if name.startswith("synth_mcx_"):
            yield f"`{name}`", partial(wide_x, name)
        elif name in _KINDS:
            yield from ((f"`{name}`, {kind}", partial(adder, name, [kind])) for kind in _KINDS[name].split())
        elif name.startswith("adder_"):
            yield f"`{name}`", partial(adder, name, [])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.qiskit_synthesis", description=__doc__)
    parser.add_argument("--widths", type=int, nargs="+", default=[16, 32, 64])
    widths = parser.parse_args().widths
    print(f"| Function | {' | '.join(map(str, widths))} |\n|{' --- |' * (1 + len(widths))}")
    for label, verify in cases():
        cells = []
        for width in widths:
            result, taken = timed(partial(verify, width))
            if not result:
                print(f"{label} at {width}: {result!r}", file=sys.stderr)
            found = result.counterexample
            cells.append(f"**fails {found.fails}**" if found else f"{figure(taken)} s" if result else "undecided")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
