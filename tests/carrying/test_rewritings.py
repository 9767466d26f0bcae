"""The page draws the route that gave the shots."""

import concordant_core as cc
from concordant_core._display.colours import CLASSICAL, STEERED, TAIL, UNREACHED, WINDOW, X_BASIS, shade
from concordant_core._findings.findings import trace_of
from concordant_core._findings.trace import START
from tests.carrying.rounded.test_way import missing_by
from tests.carrying.steered.test_way import fourier_adder
from tests.carrying.tail.test_steered_tail import HASTY, transform
from tests.support.circuits import gate, load, native
from tests.support.deep_circuits import layers, methods
from tests.support.paths import EXAMPLES


def wire(program, qudit):
    """The colours that a qudit's wire goes through."""
    trace = trace_of(program.report)
    shades = [shade(trace.first[qudit])]
    for index in range(len(trace.after)):
        changes = trace.changes(index)
        if qudit in changes or qudit in trace.operations[index].qudits:
            shades.append(shade(changes[qudit]) if qudit in changes else UNREACHED)
    return [each for k, each in enumerate(shades) if k == 0 or each != shades[k - 1]]


def test_an_adder_on_superposed_inputs_is_classical_once_they_are_measured():
    circuit = cc.load(EXAMPLES / "adder.qasm").set_initial({"a,b": "+"})
    program = cc.compile(circuit)
    trace = trace_of(program.report)
    assert {shade(known) for after in trace.after for known in after} == {CLASSICAL}
    assert {name for name in circuit.names if name[0] in "ab"} <= {trace.names[q] for q in trace.cuts[START]}
    html = program.report.to_html()
    assert 'class="cut"' in html
    assert "not reached" not in html
    assert "in a window" not in html


def test_a_cut_is_drawn_where_it_is_and_an_unseen_gate_is_left_out():
    circuit = cc.Circuit(22).add("x", 0).reset(0).add("h", 0)
    for qubit in range(19):
        circuit.add("cx", qubit, qubit + 1)
    circuit.add("h", 20).add("cx", 20, 21).add("ry", 20, params=["0.3"]).add("cx", 19, 21)
    circuit.set_outputs([circuit.measure(qubit) for qubit in range(19)])
    program = cc.compile(circuit)
    assert methods(program) == ["pulled back"]
    assert trace_of(program.report).cuts == {1: [0]}
    assert wire(program, 0) == [CLASSICAL, UNREACHED, X_BASIS, CLASSICAL]
    assert wire(program, 5) == [CLASSICAL]
    assert wire(program, 20) == [CLASSICAL, UNREACHED]
    assert "no outcome depends on it" in program.report.to_html()


def test_steered_qubits_are_told_from_windows():
    program = cc.compile(load(native([2] * 16, ["mixed:1/4"] * 16, fourier_adder(8, "plain"))), cc.Config(window=3))
    assert "steered" in methods(program)
    assert wire(program, 7) == [CLASSICAL, X_BASIS, STEERED]
    assert wire(program, 15) == [CLASSICAL]


def test_a_rounded_block_is_a_window_that_closes():
    program = cc.compile(load(missing_by(1e-14)))
    assert "rounded" in methods(program)
    assert WINDOW in wire(program, 2)
    assert wire(program, 2)[-1] == CLASSICAL


def test_a_tail_is_drawn_in_place_of_the_windows_that_failed():
    gates = [gate("x", 9), *layers(9, 12), gate("cx", 9, 10)]
    program = cc.compile(load(native([2] * 11, None, gates)))
    assert methods(program) == ["tail"]
    assert [wire(program, qubit) for qubit in range(11)] == [[CLASSICAL, TAIL]] * 9 + [[CLASSICAL]] * 2


def test_what_comes_before_a_late_tail_is_drawn_too():
    wide = [*(gate("h", q) for q in range(8, 40)), *(gate("cx", q, q + 1) for q in range(8, 39))]
    spec = native([2] * 40, ["0"] * 8 + ["mixed"] * 32, [*wide, *layers(8, 12)])
    program = cc.compile(load(spec))
    assert methods(program)[-1] == "tail"
    assert None not in trace_of(program.report).after
    assert wire(program, 3)[-1] == TAIL
    assert wire(program, 20) == [CLASSICAL, X_BASIS]


def test_a_steered_tail_holds_one_qubit_at_a_time():
    initial = list("+1+" * 11)
    program = cc.compile(load(native([2] * len(initial), initial, transform(len(initial), True, False))), HASTY)
    assert set(methods(program)) == {"pulled back", "steered", "tail"}
    assert wire(program, 3) == [X_BASIS, STEERED, X_BASIS, CLASSICAL]
    assert len(trace_of(program.report).cuts) > 20
