"""Exact probabilities of events, beside a million shots of the same event."""

import json
import subprocess

from benchmarks import circuits
from benchmarks.measuring import CONCORDANT, SAMPLE, Setting, command, share

SHOTS = 10**6


def _adder(bits: int, reach: int) -> str:
    """Adds `a` into `b`, but only their lowest `reach` bits."""
    wires = ["carry[0]", *(f"{name}[{k}]" for k in range(reach) for name in "ba"), "carry[1]"]
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg a[{bits}];", f"qreg b[{bits}];", "qreg carry[2];"]
    lines += [f"{name} {','.join(wires[k] for k in on)};" for name, *on in circuits.ripple_adder(reach)]
    return "\n".join(lines) + "\n"


def run(setting: Setting, bits: int = 256) -> None:
    adder, short = setting.write("adder.qasm", _adder(bits, bits)), setting.write("short.qasm", _adder(bits, bits // 2))
    herald = setting.write("herald.qasm", circuits.qasm_text(bits, [("cx", 0, k) for k in range(1, bits)], False))
    uniform, biased = ("--initial", "a,b=mixed"), ("--initial", "a,b=mixed:1/4")
    wrong = f"b + (carry[1] << {bits}) != old(a) + old(b)"
    cases = {
        "a carry that is cut short": (
            short, *uniform, "--event", f"b != (old(b) + a[:16]) % 2**{bits}", "--initial", f"16-{bits - 1}=0",
        ),
        "overflow on biased inputs": (adder, *biased, "--event", "b < a"),
        "a comparison of the inputs": (adder, *uniform, "--event", "old(a) < old(b)", "--given", "carry[1]"),
        "a heralded qubit": (herald, "--initial", "all=mixed:1/1000", "--event", "q[0]", "--given", "q[1:] == 0"),
        "a wrong sum with noisy gates": (adder, *biased, "--event", wrong, "--noise", "gates=depolarize:1/10000"),
    }  # fmt: skip
    for name, flags in cases.items():
        exact, sampled = [*CONCORDANT, "probs", *flags], [*SAMPLE, *flags, "--shots", SHOTS, "--seed", 1]
        value, estimate = (_event(words) for words in (exact, sampled))
        assert abs(value["value"] - estimate["value"]) <= 2 * (estimate["high"] - estimate["low"]), name
        ours, theirs = setting.medians(command(*exact), command(*sampled))
        share(f"Exact event on {bits} bits, whole process: {name}", ours, f"{SHOTS:,} of our shots", theirs)


def _event(words: list[object]) -> dict[str, float]:
    return json.loads(subprocess.check_output([*map(str, words), "--json"]))["event"]
