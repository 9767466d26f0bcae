import random

import numpy as np

import concordant_core as cc
from concordant_core._display.colours import CLASSICAL, WINDOW, X_BASIS, shade
from concordant_core._display.overview import _cells
from concordant_core._display.timeline import Timeline
from concordant_core._findings.findings import trace_of


def test_cells_show_where_gates_and_noise_are():
    circuit = cc.Circuit(40)
    for k in range(39):
        circuit.add("cx", k, k + 1)
    circuit.add_channel("bit_flip", 7, params=[0.5]).add_readout_error(0.5, circuit.measure(3))
    cells = _cells(Timeline(trace_of(cc.check(circuit))))
    assert (cells.gates[:40, :39] == np.eye(40, 39) + np.eye(40, 39, -1)).all()
    assert np.argwhere(cells.noise).tolist() == [[7, 39], [40, 41]]


def test_the_arrays_follow_the_trace_through_windows_and_wide_gates():
    rng, circuit = random.Random(0), cc.Circuit(8, {"0-3": "mixed:1/4", "4-5": "mixed"})
    for _ in range(30):
        circuit.add("c3x", *rng.sample(range(4), 4)).add(rng.choice("hs"), rng.choice([4, 5]))
        circuit.add("h", 6).add("cx", 6, 7).add("x", 0).add("cx", 6, 7).add("h", 6)
    trace = trace_of(cc.compile(circuit).report)
    timeline, now, seen = Timeline(trace), list(map(shade, trace.first)), set()
    for index in range(len(trace.after)):
        assert timeline.shades_before(index)[:8].tolist() == now
        for qudit, local in trace.changes(index).items():
            now[qudit] = shade(local)
        seen.update(now)
    assert {CLASSICAL, X_BASIS, WINDOW} <= seen
    assert timeline.touching({3, 7}).tolist() == [k for k, op in enumerate(circuit.operations) if {3, 7} & {*op.qudits}]
