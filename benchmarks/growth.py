"""How time and memory grow with gates and shots."""

import json
from functools import partial

import concordant_core as cc
from benchmarks import circuits
from benchmarks.measuring import SAMPLE, Setting, command, process, row, seconds, share


def prove(circuit: cc.Circuit, config: cc.Config | None = None, verdict: str = "concordant") -> cc.Report:
    report = cc.check(circuit, config)
    assert report.verdict == verdict, str(report)
    return report


def _read_and_prove(path) -> None:
    prove(cc.load(path))


def run(setting: Setting) -> None:
    path = setting.public("clifford_1000.json", lambda: circuits.symmetric_clifford(10_000))
    whole = json.loads(path.read_text())
    tenth = setting.write("tenth.json", json.dumps(whole | {"gates": whole["gates"][: len(whole["gates"]) // 10]}))
    _read_and_prove(path)
    large, small = setting.medians(partial(_read_and_prove, path), partial(_read_and_prove, tenth))
    share(f"{path.name}, read and check", large, "a tenth of the gates", small)

    generated = [cc.loads(cc.generate([2] * 4, depth=depth, degeneracy=0.8, seed=1)) for depth in (10_000, 1000)]
    reports: list[cc.Report] = []
    # These take too long to repeat.
    large, small = (seconds(lambda circuit=circuit: reports.append(prove(circuit))) for circuit in generated)
    found = 10_000 - reports[0].methods["direct"]
    share(f"10,000 gates L D B L' on two qubits each ({found:,} need a finder), check", large, "1,000 gates", small)

    runs = []
    for gates in (10**6, 10**5):
        path = setting.write(f"{gates}.stim", circuits.stim_text(*circuits.clifford(10_000, gates)))
        runs.append([*SAMPLE, path, "--shots", 2**16, "--out", setting.folder / "shots.b8"])
    large, small = setting.medians(*(command(*words) for words in runs))
    share(
        f"A million gates on 10,000 qubits, 2^16 shots, whole process, {process(runs[0]):.0f} MB",
        large,
        "a tenth of the gates",
        small,
    )

    words = [*SAMPLE, setting.write("adder.qasm", circuits.adder_text(433)), "--initial", "all=mixed:1/4"]
    many, few = (
        process([*words, "--format", "b8", "--sampler", "numba", "--shots", shots]) for shots in (3 * 10**7, 10**6)
    )
    row(
        "Peak memory, streaming 30 million shots",
        f"{many:.0f} MB",
        f"10^6 shots, {few:.0f} MB",
        f"{many / few:.2f}× its memory",
    )
